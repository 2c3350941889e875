"""How an import reads headings, units, dates and the rows that are not jobs."""

from datetime import date, datetime
from fractions import Fraction as F
from pathlib import Path

import pytest

from tests.support.commands import cli
from tests.support.tables import allowed, imported, refusal, times

START = ("--start", "2027-01-11", "--unit", "h")


@pytest.mark.parametrize(
    "header",
    [
        "order_id,product_family,proc_time_min,setup_hours,due_date,machine_id",
        "OrderNo,FamilyCode,Est. run time [mins],Changeover (hrs),Delivery date,Machine no.",
        "Auftragsnummer,Farbe,Bearbeitungszeit in Minuten,Rüstzeit (Std.),Liefertermin,Maschine",
        "Auftrags-Nr.,Familie,Dauer (Min.),RUESTZEIT_H,Fälligkeitsdatum,Arbeitsplatz",
        "N° de commande,Famille,Durée (mn),Temps de réglage (heures),Date d'échéance,Machine",
        "Nº pedido,Familia,Tiempo de proceso (min),Preparación (horas),Fecha de entrega,Máquina",
        "Ordine,Famiglia,Durata (minuti),Attrezzaggio (ore),Data di consegna,Macchina",
        "订单号,颜色,加工时间（分钟）,换型时间(小时),交货日期,设备",
    ],
)
def test_headings_in_other_spellings_and_languages(header):
    instance, _ = imported(f"{header}\nA,red,90,2,12.01.2027,Saw\n", *START)
    assert instance.jobs[0][:] == (1.5, "A", "red", 2)
    assert (instance.jobs[0].due, instance.processors[0].name) == (date(2027, 1, 12), "Saw")


@pytest.mark.parametrize(
    ("table", "flags", "unit", "expected"),
    [
        ("Time (h)\n1.5\n", ["--unit", "min"], "min", [90]),
        ("Time (hours)\n1.5\n30 min\n", [], "hours", [1.5, 0.5]),
        ("Minutes\n90\n", ["--unit", "h"], "h", [1.5]),
        ("Time (shifts)\n2\n", [], "shifts", [2]),
        ("Job,Time\n,s\na,90\n", ["--unit", "min"], "min", [1.5]),
        ("All times in minutes\nJob,Time\na,90\n", ["--unit", "h"], "h", [1.5]),
        ("Job,Time\na,90\n\nTimes are in minutes.\n", [], "min", [90]),
        ("Time\n90\n", ["--column-unit", "time=min", "--unit", "h"], "h", [1.5]),
        ("Time\n45 min\n20min\n", [], "min", [45, 20]),
        (
            "Time\n1 day 2 hours\n2h30\n1 Std. 15 Min.\n2小时30分钟\nPT1H30M\n",
            [],
            "h",
            [26, 2.5, 1.25, 2.5, 1.5],
        ),
        ("Job;Time\na;1,5 h\nb;1 1/2 h\nc;36:00:00\nd;1:30 h\n", [], "h", [1.5, 1.5, 36, 1.5]),
        ("Time (h:mm)\n1:30\n", ["--unit", "min"], "min", [90]),
        ("Time (mm:ss)\n1:30\n", [], "min", [1.5]),
        ("Time\n1:30\n", ["--unit", "h"], "h", [1.5]),
        ("Qty,Time per piece (s)\n30,4\n", ["--unit", "min"], "min", [2]),
        ("Menge,Zeit (min/100 Stk)\n250,8\n", [], "min", [20]),
        ("qty_pcs,cycle_time_s\n30,4\n", [], "s", [120]),
        ("数量,单件工时(分钟)\n30,4\n", [], "min", [120]),
        ("Qty,Time\n30,4\n", ["--column", "quantity=Qty"], None, [120]),
        ("Qty,Time (min/order)\n30,4\n", [], "min", [4]),
        ("Qty,Rate (pcs/h)\n500 pcs,200\n", ["--unit", "min"], "min", [150]),
        ("Qty (t),Speed (kg/h)\n3,1500\n", [], "h", [2]),
    ],
)
def test_units_are_converted_wherever_they_stand(table, flags, unit, expected):
    instance, _ = imported(table, *flags)
    assert (instance.unit, times(instance)) == (unit, expected)


@pytest.mark.parametrize(
    ("table", "expected", "notice"),
    [
        (
            "Job,Time\na,2\nb,3\nSubtotal,5\nc,4\nZwischensumme,4\n合计,9\n",
            [2, 3, 4],
            "lines 4, 6-7",
        ),
        ("Job,Time\nTotal,5\na,2\nb,3\n", [2, 3], "left out line 2"),
        ("Job,Time\na,2\nb,3\n,5\nc,4\n,4\n,9\n", [2, 3, 4], "left out lines 4, 6-7"),
        ("Job,Time\na,0.33\nb,0.33\n,0.67\n", [F(33, 100)] * 2, "left out line 4"),
        ("Job,Time\na,2\nb,3\n,6\n", [2, 3, 6], "kept line 4"),
        ("Job,Time\na,2\nTotal rebuild,2\nc,4\n", [2, 2, 4], "kept line 3"),
        ("Job,Client,Time\na,x,2\nb,y,3\nc,Total SA,5\n", [2, 3, 5], "info from 'Client'"),
        ("Line,Time\nx,2\nx,3\nx Total,5\ny,1\ny Total,1\n", [2, 3, 1], "lines 4, 6"),
        ("Job,Time\na,2\nb,4\nAverage,3\n", [2, 4], "left out line 4"),
        ("Job,Time\na,2\nb,4\nAll orders,6\nPage 1\n", [2, 4], "left out line 4"),
        ("Job,Time\na,2\n\nChecked,by me\nNote: rush\n", [2], "lines 4-5, taken for a note"),
        ("Week 2\n\nJob,Time\n# later\na,2\n", [2], "left out line 1, above the header ('Week 2')"),
        ("Job,Time\n# later\na,2\n", [2], "left out line 2"),
        ("Job,,Time\na,x,2\n", [2], "info from column 2"),
        ("Job,Qty,Time\na,5,2\n", [2], "took 'Time' as the whole job's time"),
        ("Job,Time,Setup (min)\na,2,5\n", [2], "'Time' names no unit, and was taken as min"),
        ("Job,Time,Due\na,2,2027-01-12\n", [2], "left out 'Due': its dates need the plan's start"),
        ("Job,Time,Due\na,2,ASAP\n", [2], "left out 'Due': its cells are not dates"),
        ("Job,Time,Due,Weight (kg)\na,2,5,80\n", [2], "it is a mass"),
        ("Job,Line no,Product,Time\na,10,x,2\n", [2], "info from 'Line no' and 'Product'"),
        ('Job,Time,Note\na,2,"call me,\nsoon"\nb,3,\n', [2, 3], "2:1: a quoted cell runs over"),
        ('Job,Machine,Time\na,"Press, 200 t",2\n', [2], "took 'Press, 200 t' as one name"),
    ],
)
def test_what_is_not_used_is_named(table, expected, notice):
    instance, notices = imported(table)
    assert times(instance) == expected and notice in notices


@pytest.mark.parametrize(
    ("cells", "flags", "first"),
    [
        (["01/02/2027", "13/02/2027"], [], date(2027, 2, 1)),
        (["01/02/2027", "2/13/2027"], [], date(2027, 1, 2)),
        (["01/02/2027"], ["--day-first"], date(2027, 2, 1)),
        (["01/02/2027"], ["--month-first"], date(2027, 1, 2)),
        (["1/2/27 2:30 PM", "1/20/27"], [], datetime(2027, 1, 2, 14, 30)),
        (["1-Feb-27"], [], date(2027, 2, 1)),
        (["1. März 2027"], [], date(2027, 3, 1)),
        (["1 de febrero de 2027"], [], date(2027, 2, 1)),
        (["2027年2月1日"], [], date(2027, 2, 1)),
        (["20270201"], [], date(2027, 2, 1)),
        (["2027-02-01 00:00:00"], [], date(2027, 2, 1)),
        (["2027-02-01 00:00", "2027-02-01 08:00"], [], datetime(2027, 2, 1)),
        (["2 d", "30"], [], 48),
        (["-", "30"], [], None),
    ],
)
def test_dates(cells, flags, first):
    instance, _ = imported("Time,Due\n" + "".join(f"1,{cell}\n" for cell in cells), *START, *flags)
    assert instance.jobs[0].due == first


def test_release_due_and_weight_follow_the_unit():
    table = "Job,Time (min),Release (h),Due,Weight\na,30,1,90,0\nb,30,,,\n"
    first, second = imported(table, "--unit", "h")[0].jobs
    assert (first.release, first.due, first.weight) == (1, 1.5, 0)
    assert (second.release, second.due, second.weight) == (None, None, None)


@pytest.mark.parametrize(
    ("table", "flags", "message"),
    [
        ("Time,Due\n1,01/02/2027\n", START, "2:3: '01/02/2027' is ambiguous"),
        ("Time,Due\n1,13/01/2027\n1,01/14/2027\n", START, "3:3: '01/14/2027' has the month first"),
        ("Time,Due\n1,2027-01-12\n1,31.02.2027\n", START, "3:3: '31.02.2027' is an impossible"),
        ("Time,Due\n1,2027-01-12\n1,ASAP\n", START, "3:3: 'ASAP' is not a date"),
        ("Time,Due\n1,46399\n", START, "2:3: 46399 may be a date that has lost its format"),
        ("Time,Due\n1,2027-01-12\n", ["--column", "due=2"], "2:3: '2027-01-12' is a date, but"),
        ("Time,Due\n1,2027-01-12\n", START[:2], "1:1: dates need times in s, min, h or d"),
        ("Time\n2\n45 min\n", [], "2:1: '2' has no unit"),
        ("Time\n1:30\n", ["--unit", "min"], "2:1: '1:30' is ambiguous"),
        ("Time\n2\n-1:00:00\n", [], "3:1: the time is negative"),
        (
            "Time (h),Setup (min)\n1,2\n",
            ["--unit", "shifts"],
            "1:1: 'Time (h)' cannot be converted",
        ),
        ("Job,Time (min/pc)\na,2\n", [], "1:5: 'Time (min/pc)' is a time per piece"),
        ("Qty,Rate (pcs/shift)\n5,2\n", [], "1:5: 'pcs/shift' is not a rate"),
        ("Job,Time\na,2\nb,\nc,3\n", [], "3:3: this job has no time"),
        ("Job,Time\na,2\nb,tbd\n", [], "3:3: this job has no time"),
        ("Job,Family,Time\na,#N/A,2\n", [], "2:3: the cell shows the error #N/A"),
        ("Job,Time\na,N/A\n", [], "2:3: this job has no time"),
        ("Time,Due\n1,12/01\n", START, "2:3: '12/01' may be a date or a number"),
        ("Job,Time\na,0\n", [], "1:1: every job has a time or quantity of 0"),
        ("Job,Price,Length\na,1,2\n", [], "1:1: no column of job times"),
        ("Qty ordered,Qty open,Rate\n1,2,3\n", [], "2:3: 'Qty open' is more than"),
        ("<html><table>", [], "1:1: this is HTML or XML"),
    ],
)
def test_a_doubt_is_refused_with_its_place(table, flags, message):
    assert refusal(table, *flags).startswith(f"jobs.csv:{message}")


@pytest.mark.parametrize("between", [";", ", ", " | ", "/", " or ", " + ", " ", "\n", "、"])
@pytest.mark.parametrize("heading", ["Machine", "Line", "Eligible machines"])
def test_a_list_of_machines_however_it_is_separated(heading, between):
    instance, _ = imported(f'Time,{heading}\n1,"saw{between}mill"\n1,saw\n1,mill\n1,drill\n')
    assert allowed(instance) == [["saw", "mill"], ["saw"], ["mill"], ["drill"]]


def test_what_only_looks_like_a_list_stays_a_name():
    assert imported("Department,Time\nR&D,1\nR,1\nall,1\n")[0].group_names == ("R&D", "R", "all")
    instance, _ = imported("Line,Time\nLine 1 or 2,1\nX,1\n")
    assert allowed(instance) == [["Line 1", "Line 2"], ["X"]]


@pytest.mark.parametrize(
    ("header", "flags", "names"),
    [
        ("Job,M1,M2", [], "M1 M2"),
        ("Job,Saw (min),Lathe (min)", [], "Saw Lathe"),
        ("Job,Time on Ada,Time on Bo", [], "Ada Bo"),
        ("Job,time_Ada,time_Bo", [], "Ada Bo"),
        ("Job,Time (Ada),Time (Bo)", [], "Ada Bo"),
        ("Job,Time (h),\n,Ada,Bo", [], "Ada Bo"),
        ("Job,ada,bo", ["--processors", "Ada,Bo"], "Ada Bo"),
        ("Job,Ada,Bo", ["--column", "times=Ada,3"], "Ada Bo"),
    ],
)
def test_a_column_of_times_for_each_machine(header, flags, names):
    instance, _ = imported(f"{header}\na,4,7\nb,-,2\nc,3,0\n", *flags)
    assert list(instance.processor_numbers) == names.split()
    assert [job.durations for job in instance.jobs] == [{0: 4, 1: 7}, {1: 2}, {0: 3}]


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1251", "Вал Корпус Шестерня"),
        ("koi8_r", "Вал Корпус Шестерня"),
        ("gb18030", "齿轮 轴承 红色外壳"),
        ("big5", "齒輪 軸承 紅色外殼"),
        ("cp932", "歯車 シャフト ねじ"),
        ("euc_jp", "歯車 シャフト ねじ"),
        ("cp949", "기어 베어링 부품"),
        ("cp1250", "Łożysko Wał Część"),
        ("cp1252", "Größe Café Año"),
    ],
)
def test_the_likely_encoding_is_used_and_named(encoding, names):
    table = "job,time\n" + "".join(f"{name},1\n" for name in names.split())
    instance, notice = imported(table.encode(encoding))
    assert list(instance.job_names) == names.split()
    assert f"read as {encoding.replace('cp1252', 'Windows-1252')}" in notice


def test_an_instance_file_is_not_guessed_at_but_told():
    Path("plant.yaml").write_bytes("name: Цех покраски\ngroups: [{jobs: [1]}]".encode("cp1251"))
    assert "pass --encoding cp1251" in cli("run", "plant.yaml").err
