"""The words that the importer knows, in several languages.

A list of headings has commas between them, and earlier ones win. The roles put these lists
together. Where a role gives a field of the instance, that field declares the first English ones.
"""

from __future__ import annotations

from ils_tui.io.tables.values.words import phrase_set, word_set

# Headings.

MACHINE = (
    "workstation, maschine, anlage, arbeitsplatz, ressource, poste, "
    "poste travail, poste charge, máquina, equipo, recurso, macchina, macchinario, impianto, "
    "risorsa, 机器, 设备, 机台, 机床, 機器, 設備, 機台, 機械, станок, 기계, 설비, mach"
)
TRADE_MACHINE = (
    "press, oven, printer, furnace, kiln, saw, lathe, mill, drill, grinder, laser, cnc, mixer, "
    "filler, cutter, router, extruder, loom, robot, welder, reactor, autoclave, dryer, moulder, "
    "molder, printing press, presse, ofen, drucker, druckmaschine, säge, fräse, drehbank, mischer, "
    "webstuhl, four, imprimante, scie, fraiseuse, mélangeur, extrudeuse, prensa, horno, impresora, "
    "torno, fresa, sierra, mezcladora, extrusora, telar, inyectora, pressa, forno, stampante, "
    "tornio, sega, estrusore, telaio, 压机, 冲床, 注塑机, 烤箱, 炉, 印刷机, "
    "打印机, 车床, 铣床, 磨床, 钻床, пресс, печь, принтер, 프레스, 오븐, 프린터"
)
TRADE_MACHINES = (
    "presses, ovens, printers, furnaces, kilns, saws, lathes, mills, drills, grinders, lasers, "
    "mixers, fillers, cutters, routers, extruders, looms, robots, welders, reactors, autoclaves, "
    "dryers, moulders, molders, printing presses, production lines, work centers, work centres, "
    "workstations, pressen, druckmaschinen, sägen, fräsen, linien, anlagen, fours, imprimantes, "
    "scies, lignes, prensas, hornos, impresoras, tornos, inyectoras, líneas, forni, stampanti, "
    "torni, linee, прессы, печи, принтеры, станки"
)
"""A trade's words for one machine and for several. One may also be a machine's own name."""
NOT_ALWAYS_MACHINES = word_set("filler mill drill router cutter laser saw fresa sierra telaio")
"""These may also head an ingredient, a supplier or a tool."""
LINE = (
    "production line, workcenter, work ctr, linie, ligne, línea, centro trabajo, centro lavoro, "
    "产线, 生产线, 线体, 工作中心, 產線, work center no, work centre no, production line no"
)
SPEED = "geschwindigkeit, vitesse, velocidad, velocità, 速度, скорость"
SPEED_WORDS = phrase_set(f"speed, {SPEED}")
RATE = (
    "rate, run rate, production rate, throughput, output, capacity, leistung, ausbringung, "
    "durchsatz, kapazität, cadence, débit, capacité, tasa, ritmo, cadencia, rendimiento, "
    "capacidad, cadenza, produttività, capacità, 产能, 速率, 產能"
)
PER_PIECE = (
    "cycle time, cycle, unit time, piece time, takt time, takt, te, stückzeit, "
    "taktzeit, zykluszeit, "
    "temps cycle, temps unitaire, tiempo ciclo, tiempo unitario, tempo ciclo, tempo unitario, "
    "单件工时, 单件时间, 单位工时, 节拍, 成型周期, 周期 秒, 周期 s, 周期时间 秒"
)
PRODUCT = "sku, product, article, part, grade, recipe"
"""Not every product is a family, so these count only beside a table that could name them."""
PRODUCT_NAME = (
    "product, item, sku, article, part, recipe, stock code, produkt, artikel, teil, teile, "
    "sachnummer, rezept, rezeptur, erzeugnis, produit, référence, pièce, recette, producto, "
    "artículo, referencia, pieza, receta, prodotto, articolo, ricetta, 产品, 物料, 品名, 料号, "
    "品号, 品番, 型号, 零件, 產品, 製品, изделие, продукт, артикул, 제품, 품목, "
    "material, grade, ref"
)
"""These head the products' names, where products are known to be named."""
PLAIN_FAMILY = (
    "family, product family, setup family, setup group, product group, familie, produktfamilie, "
    "produktgruppe, rüstfamilie, rüstgruppe, famille, famille produit, familia, familia producto, "
    "famiglia, famiglia prodotto, 产品族, 产品系列, 系列, 族, семейство"
)
"""In a table of products, a colour or a material is one attribute of several, and no family."""
RUNNING_ON = (
    "running on, running at, now on, currently on, current machine, current line, current press, "
    "in progress on, läuft auf, aktuelle maschine, en cours sur, machine actuelle, en curso en, "
    "máquina actual, in corso su, macchina attuale, 当前设备, 当前机台"
)
FAMILY = (
    "product group, product type, setup group, familie, produktfamilie, produktgruppe, "
    "rüstfamilie, rüstgruppe, farbe, werkstoff, typ, sorte, famille, famille produit, couleur, "
    "matière, familia, familia producto, tipo, famiglia, famiglia prodotto, colore, materiale, "
    "产品族, 产品系列, 产品类型, 产品类别, 系列, 族, 类型, 类别, 品类, 颜色, 材料, 顏色, 類型, "
    "семейство, produkt, artikel, produit, producto, artículo, prodotto, articolo, 产品, 產品"
)
JOB_NAME = (
    "wo, production order, sales order, manufacturing order, shop order, "
    "auftrag, auftrags, fertigungsauftrag, aufgabe, los, "
    "commande, ordre, ordre fabrication, of, n° of, no of, numéro of, "
    "tâche, nom, pedido, orden, orden trabajo, "
    "orden fabricación, orden producción, trabajo, tarea, nombre, lote, ordine, commessa, "
    "ordine produzione, lavoro, nome, lotto, 订单, 工单, 任务, 作业, 名称, 编号, 訂單, 工單, "
    "注文, заказ, 주문, 작업, row labels, zeilenbeschriftungen, étiquettes de lignes, "
    "etiquetas de fila, etichette di riga, 行标签, works order, job card, batch, "
    "prod order, prod order no, mo, so, po, reference, ref, no, nr"
)
DOCUMENT = "production, document, transaction, reference, beleg, belegnummer"
"""These name the jobs only in place of a column `Name` that has gaps or repeats."""
TIME = (
    "machine time, production time, operation time, job time, work time, task time, "
    "job duration, dauer, zeit, bearbeitungszeit, bearbeitungsdauer, laufzeit, fertigungszeit, "
    "produktionszeit, maschinenzeit, vorgabezeit, durée, temps, temps traitement, "
    "temps production, temps fabrication, temps usinage, temps opératoire, duración, tiempo, "
    "tiempo proceso, tiempo procesamiento, tiempo producción, tiempo ejecución, durata, tempo, "
    "tempo lavorazione, tempo produzione, tempo esecuzione, 加工时间, 工时, 时间, 时长, "
    "加工时长, 生产时间, 处理时间, 持续时间, 用时, 加工時間, 工時, 時間, 作業時間, время, "
    f"длительность, p j, 시간, 작업시간, {PER_PIECE}"
)
SETUP = (
    "change over, rüstzeit, rüsten, umrüstzeit, réglage, temps réglage, "
    "temps changement, changement, préparation, temps préparation, preparación, "
    "tiempo preparación, cambio, tiempo cambio, attrezzaggio, tempo attrezzaggio, tempo setup, "
    "tempo cambio, 准备时间, 换型时间, 换线时间, 换模时间, 切换时间, 调机时间, 準備時間, "
    "段取時間, 段取り時間, наладка, переналадка"
)
ONLY = (
    "maschinen, nur auf, erlaubte maschinen, mögliche maschinen, zulässige maschinen, "
    "machines possibles, machines autorisées, máquinas, máquinas permitidas, máquinas posibles, "
    "macchine, macchine ammesse, macchine possibili, 可用设备, 可用机器, 可选设备, 可选机器"
)
RELEASE = (
    "r j, freigabe, frühester start, verfügbar ab, bereit ab, bestelldatum, "
    "auftragsdatum, disponibilité, disponible, début au plus tôt, lancement, date commande, "
    "liberación, lanzamiento, disponible desde, fecha pedido, rilascio, disponibile dal, "
    "data ordine, 最早开始, 最早开工, 释放, 下达, 投放, 到料, 下单, 订单日期"
)
DUE = (
    "d j, termin, liefertermin, lieferdatum, fällig, fälligkeit, fällig am, endtermin, "
    "fertigstellungstermin, frist, échéance, délai, livraison, date limite, date due, entrega, "
    "vencimiento, fecha límite, plazo, scadenza, consegna, 交期, 交货期, 交货, 交付, 截止, "
    "到期, 交貨期, 納期, срок, 납기, basic finish date, eckendtermin, req by, reqd by"
)
WEIGHT = "w j, gewichtung, gewicht, poids, pondération, peso, ponderación, 权重, 權重"
GROUP = (
    "gruppe, abteilung, groupe, atelier, grupo, departamento, gruppo, reparto, 组, 组别, 分组, 车间"
)
QUANTITY = (
    "quantity, qty, pieces, pcs, units, cases, volume, demand, menge, stückzahl, "
    "anzahl, stück, auftragsmenge, bestellmenge, losgröße, quantité, qté, cantidad, unidades, "
    "piezas, quantità, qtà, q.tà, q.ty, qnty, cant, pezzi, 数量, 订单数量, "
    "件数, 數量, количество, 수량, vorgangsmenge, sollmenge, gesamtmenge, 计划数量, 工单数量"
)
TIME_TIERS = (f"hours, minutes, seconds, hrs, mins, {PER_PIECE}", "t, p")
DUE_TIERS = (
    "delivery, delivery date, ship date, ship by, promised, promise date, liefertermin, "
    "lieferdatum, livraison, entrega, consegna, 交货, 交付",
    "basic finish date, eckendtermin, req by, reqd by",
)
QUANTITY_TIERS = (
    "pieces, pcs, units, stückzahl, anzahl, stück, unidades, piezas, pezzi, 件数",
    "cases, volume, demand, losgröße, vorgangsmenge, gesamtmenge, 计划数量, 工单数量",
)
STATUS = (
    "status, state, system status, user status, stage, zustand, auftragsstatus, systemstatus, "
    "statut, état, estado, estatus, situación, stato, 状态, 订单状态, 工单状态, 狀態, 状態, "
    "статус, 상태, closed, cancelled, canceled, storniert, annulé, cancelado, annullato, "
    "deleted, void, voided, gelöscht"
)
PLAINLY_STATUS = word_set("status statut 状态 狀態 状態 статус 상태")
"""A heading with one of these needs no known status among its cells."""


def _with_quantity(words: str) -> str:
    """Return headings such as `open qty`, from words that stand beside one for a quantity."""
    nouns = "qty quantity pcs pieces units cases menge quantité qté cantidad quantità qtà"
    return ", ".join(f"{word} {noun}" for word in words.split(", ") for noun in nouns.split())


_DONE = (
    "done, produced, completed, complete, finished, made, fertig, erledigt, gefertigt, produziert, "
    "terminé, fait, réalisé, réalisée, produite, terminado, hecho, producido, producida, "
    "completato, fatto, built"
)
DONE_OR_PERCENT = "done, complete, completed, finished, fertig, erledigt, terminé, completato"
_DELIVERED = "delivered, shipped, geliefert, livrée, entregada, consegnata"
DELIVERED = f"{_DELIVERED}, {_with_quantity(_DELIVERED)}, gelieferte menge"
PROGRESS = "progress, fortschritt, avancement, avance, avanzamento, 进度"
"""These head percentages, though they do not say so."""
DONE = (
    f"{_DONE}, {_with_quantity(f'{_DONE}, good, reported, prodotta, fabriquée, fabricada')}, "
    f"{_with_quantity('made to date, produced to date, completed to date')}, "
    "made to date, produced to date, completed to date, good, good parts, parts made, "
    "parts produced, gutmenge, istmenge, fertigmenge, gefertigte menge, "
    "rückgemeldete menge, 完成数量, 已完成数量, 完工数量, 已完成, 已生产, 完成数, 완료수량, "
    f"percent complete, pct complete, percent done, {PROGRESS}, {DELIVERED}"
)
REMAINING_OR_TIME = (
    "remaining, left, to go, rest, reste, restant, restante, pendiente, residuo, residua, rimanente"
)
_REMAINING = f"{REMAINING_OR_TIME}, left to make, still to make"
REMAINING_OR_MONEY = "balance, balance due, outstanding, open, offen, solde, saldo"
REMAINING = (
    f"{_REMAINING}, {_with_quantity(_REMAINING)}, "
    f"{_with_quantity('open, outstanding, balance, rem, offen, offene')}, "
    "restmenge, reste à produire, reste à faire, reste à fabriquer, 剩余数量, 未完成数量, "
    "未完工数量, 残数, остаток, 잔량"
)
_BACKORDERED = "backorder, backordered, back order, back ordered"
PERHAPS_REMAINING = f"{_BACKORDERED}, {_with_quantity(_BACKORDERED)}, rückstand"
PERHAPS_DONE = f"received, {_with_quantity('received, recd, rcvd, confirmed')}, 入库数量"
CAVITIES = (
    "cavities, cavity, up, ups, cav, cavitation, pieces per cycle, pcs per cycle, "
    "parts per cycle, "
    "units per cycle, pieces per shot, pcs per shot, parts per shot, parts per stroke, "
    "pcs per stroke, kavitäten, fachzahl, nester, nutzen, stück pro zyklus, teile pro zyklus, "
    "empreintes, pièces par cycle, cavidades, piezas por ciclo, impronte, cavità, "
    "pezzi per ciclo, 穴数, 模穴, 模穴数, 腔数, 取数, 캐비티"
)
CYCLE = word_set(
    "cycle shot stroke takt zykl schuss hub hübe coup ciclo golpe colpi 周期 节拍 模次 サイクル"
)
"""A time or a rate with one of these in its heading counts cycles, and not pieces."""
EFFICIENCY = (
    "efficiency, eff, oee, effizienz, wirkungsgrad, nutzungsgrad, leistungsgrad, efficacité, "
    "efficience, trs, eficiencia, efficienza, 效率, эффективность, 효율"
)
PROCESSOR = f"processor, machine, line, resource, work center, work centre, {MACHINE}, {LINE}"
PLAIN_NAME = "name, station, equipment, id, nom, nombre, nome, bezeichnung, 名称, 编号"
"""These name a processor only in a table that is known to be one of processors."""
FAMILIES = (
    "families, products, skus, can run, may run, runs, capabilities, materials, "
    "colours, colors, types, eligible, allowed, familien, produktfamilien, produkte, familles, "
    "produits, familias, productos, famiglie, prodotti, 可加工产品, 可生产产品, 可加工"
)
SHIFTS = (
    "schichten, schicht, arbeitszeit, "
    "arbeitszeiten, kalender, horaires, horaire, équipes, calendrier, turnos, turno, horario, "
    "calendario, turni, orario, 班次, 工作时间, 日历"
)
LAST = (
    "zuletzt, gerüstet auf, gerüstet für, "
    "letzte familie, letztes produkt, dernier, dernière famille, dernier produit, último, "
    "última familia, último producto, ultima famiglia, ultimo prodotto, 当前产品, 上次产品"
)
FREE = (
    "frei ab, frei, verfügbar ab, belegt bis, libre, "
    "disponible, libre desde, disponible desde, libera dal, libero, disponibile dal, 可用时间, "
    "空闲时间"
)
TOOL = (
    "mould, mold, tool, die, mould tool, mold tool, die set, press tool, fixture, jig, werkzeug, "
    "spritzgusswerkzeug, moule, outil, molde, troquel, herramienta, stampo, 模具, 金型, 금형"
)
TOOLS = (
    "moulds, molds, tools, dies, tooling, fixtures, jigs, werkzeuge, moules, outils, outillage, "
    "moldes, troqueles, herramientas, stampi"
)
"""These may also head how many tools there are, or what they cost."""
HOW_MANY = (
    "count, copies, how many, quantity, qty, available, on hand, units, headcount, anzahl, stück, "
    "menge, quantité, cantidad, quantità, 数量, number, nombre"
)
SETTERS = (
    "setters, setter, tool setters, die setters, mould setters, mold setters, setup crew, "
    "setup crews, crew, crews, einrichter, rüster, régleurs, régleur, preparadores, attrezzisti"
)

# Words in a table of changeovers, and ticks.

FROM = word_set(
    "from previous prev prior preceding predecessor before old current outgoing source origin "
    "von vorher vorgänger alt de depuis précédent avant ancien desde anterior origen da "
    "precedente pred vorprodukt vorgängerprodukt vorartikel ausgangsprodukt 从 原 前 由"
)
TO = word_set(
    "to into next following succeeding successor after new incoming target destination nach zu "
    "auf nachher nachfolger neu vers à suivant après nouveau hacia hasta siguiente destino "
    "successivo succ folgeprodukt nachfolgeprodukt folgeartikel zielprodukt posterior 到 至 后 新"
)
CHANGE = word_set(
    "change changes changeover changeovers over setup setups swap switch new different wechsel "
    "rüsten umrüsten changement changements cambio cambios cambi 换 更换 切换"
)
"""These stand beside what changes, as in `Mould change`."""
SAME_ATTRIBUTES = (
    word_set("mould mold tool tooling die werkzeug form moule outil molde stampo 模具 模"),
    word_set("colour color farbe farb couleur colore 颜色 色"),
    word_set("material resin werkstoff matière materiale 材料 料"),
)
"""The words for one attribute of a product. A heading that has the very word comes first."""
UNTIL = TO | word_set("until till through thru end ends last bis ende au fin al fine 结束 止")
ALLOWED = phrase_set("allowed, permitted, possible, feasible, erlaubt, zulässig, autorisé")
BANNED = phrase_set("forbidden, prohibited, banned, blocked, verboten, gesperrt, interdit")
YES = phrase_set("x, yes, y, true, 1, ✓, ✔, ja, oui, sí, 是")
NO = phrase_set("no, n, false, 0, nein, non, 否")

# Words that may stand in a heading beside those that give its role.

LINKING = word_set("de du d del di della la le of the in en")
NAMING = word_set("id name code ref key nom nombre nome código codice bezeichnung")
NUMBERING = word_set("no nr num number n nummer numéro")
DATING = word_set("date time datetime dt at on by datum zeit fecha data heure")
PLANNING = word_set(
    "planned plan est estimated expected std standard required total net soll geplante prévue "
    "prévu estimée estimado estimada previsto prevista totale"
)
METRES = word_set("metres meters")
COUNTED = word_set(
    "pc pcs piece pieces unit units ea each case cases part parts item items bottles cans boxes "
    "cartons bags packs pallets rolls sheets copies labels impressions kg g t ton tons tonnes lb "
    "lbs l litres liters hl ml metres meters km ft m2 m3 k 000 000s 1000 thousand thousands dozen "
    "stk stück pz uds unidades piezas pezzi pièces"
)
ORDERING = word_set(
    "order ordered job work wo so po mo production prod manufacturing mfg operation op batch lot "
    "run line target open remaining outstanding balance left due needed requested req reqd "
    "ord sched rem scheduled gross base to be make produce build print product number no offen "
    "offene auftrag gesamt à a produire fabriquer commandée restante demandée pedida pendiente "
    "producir ordinata richiesta residua da produrre"
)
"""These may stand beside a word for the quantity."""
UNEVEN_PERIODS = word_set(
    "shift month year schicht monat jahr équipe mois turno mes año mese anno 班 月"
)
RUNNING = UNEVEN_PERIODS | word_set(
    "per pro je par por "
    "line machine run running production prod nominal rated design ideal target max maximum avg "
    "average actual effective base hourly output throughput speed rate capacity processing "
    "process fill filling packing print printing nenn nominale horaire"
)
"""These may stand beside a word for the rate."""
ABOUT_TIMES = word_set(
    "time times duration durations setup setups changeover changeovers cleaning matrix table "
    "unit units values all are zeit zeiten rüstzeit rüstzeiten rüstmatrix einheit temps réglage "
    "changement unité tiempo tiempos cambio unidad tempo tempi unità de di 单位 时间 换型时间"
)
"""A title of these words and a unit gives the table's unit."""
PERMITTING = word_set("allowed eligible possible capable qualified compatible permitted list")
SUFFIXES = {
    NAMING | NUMBERING: (
        "snummer",
        "nnummer",
        "nummer",
        "snr",
        "nr",
        "编号",
        "名称",
        "代码",
        "号",
        "號",
    ),
    DATING: ("sdatum", "datum", "日期", "时间", "日"),
}
"""The endings that take the place of those words in languages that join them to the noun."""

# Words that tell whether a heading is the name of a machine.

NOT_MACHINES = PLANNING | word_set(
    "approx actual real min max minimum maximum avg average start end finish lead wait waiting "
    "queue idle down remaining left spent used setup cleaning transport move labor labour ist "
    "old new"
)
RANKING = word_set(
    "alt alternate alternative backup fallback other primary preferred main secondary option "
    "alternativ alternativa alternativo principal principale secours"
)
"""These rank the machines that may run a job, as in `Backup machine`."""
MACHINE_KINDS = phrase_set(
    f"machine, line, maschine, linie, ligne, tour, máquina, línea, macchina, {TRADE_MACHINE}"
) - {"four"}

# Words that show a heading to mean something else.

MONEY = word_set(
    "cost costs price prices charge fee wage wages pay billing revenue eur euro euros usd dollar "
    "dollars gbp chf cad aud jpy cny rmb inr sek nok dkk pln czk mxn brl zar kosten preis lohn "
    "stundensatz coût prix tarif coste costo precio tarifa prezzo 元 円 成本 单价 руб 원"
)
PERCENT = word_set("percent pct percentage prozent pourcentage porcentaje percentuale")
NOT_OUTPUT = word_set(
    "scrap waste reject rejects defect defects loss losses energy power kw kwh gas water air fuel "
    "steam consumption labor labour overhead burden shifts hours hrs h minutes days stops "
    "breakdowns changeovers ausschuss verbrauch energie stunden schichten rebut consommation "
    "heures merma consumo horas scarto"
)
"""So much an hour or a day of these is no rate of production."""
NOT_WORK = NOT_OUTPUT | word_set(
    "per scrapped rejected defective rework failure error return returned yield tax vat exchange "
    "interest discount commission freight shipping shop day done completed complete finished "
    "produced made good delivered shipped received invoiced billed issued picked stock inventory "
    "hand available reserved allocated safety reorder min minimum max maximum box pallet carton "
    "container sample tank storage utilisation utilization geliefert fertig bestand livrée "
    "produite rebutée entregada producida consegnata prodotta"
)
"""Beside `qty` or `rate`, these show that it is not the work to do, nor how fast that goes."""
OF_A_SCHEDULE = phrase_set("work begins")
"""An exported schedule has this heading. Its times lack what is done already."""
HOURS_AVAILABLE = phrase_set(
    "available hours, hours available, available hrs, hrs available, available minutes, "
    "minutes available, available mins, available days, days available, free hours, hours free"
)

# The usual names of sheets.

JOB_SHEETS = phrase_set(
    "jobs, job, orders, order, tasks, aufträge, commandes, ordres, pedidos, órdenes, "
    "trabajos, ordini, commesse, 订单, 工单, 任务"
)
PROCESSOR_SHEETS = phrase_set(
    "processors, machines, machine, lines, resources, equipment, maschinen, linien, anlagen, "
    "lignes, máquinas, líneas, macchine, linee, 设备, 机器, 产线, 生产线"
)
CHANGEOVER_SHEETS = phrase_set(
    "changeovers, changeover, setups, rüstzeiten, rüstmatrix, rüsten, changements, "
    "réglages, cambios, preparaciones, cambi, attrezzaggi, 换型, 换型时间, 切换时间, 换线"
)
PRODUCT_SHEETS = phrase_set(
    "products, product, items, item, skus, sku, articles, article, parts, part, recipes, "
    "catalogue, catalog, master, produkte, artikel, artikelstamm, artikelliste, stammdaten, teile, "
    "teilestamm, rezepte, produits, références, productos, artículos, referencias, prodotti, "
    "articoli, anagrafica, 产品, 产品表, 产品清单, 物料, 產品"
)
RATE_SHEETS = phrase_set(
    "rates, rate, speeds, throughput, output, cycle, cycles, routing, routings, leistung, "
    "leistungen, ausbringung, taktzeiten, zykluszeiten, cadence, cadences, débits, cadencias, "
    "velocidades, ritmos, rendimientos, cadenze, velocità, 产能, 速率, 节拍"
)
TOOL_SHEETS = phrase_set(f"{TOOL}, {TOOLS}, tool list, mould list, mold list, tool counts")
CREW_SHEETS = phrase_set(SETTERS)
HOLIDAY_SHEETS = phrase_set(
    "holidays, holiday, closures, shutdown, shutdowns, feiertage, feiertag, betriebsferien, "
    "betriebsurlaub, schließtage, fériés, férié, fermetures, festivos, festivo, feriados, festivi, "
    "festività, chiusure, 节假日, 假日, 假期, 休日, праздники, 휴일"
)
