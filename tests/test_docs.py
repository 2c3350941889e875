import re
import shutil

from tests.support.reference import INSTANCES, ROOT

PAGES = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]


def test_every_link_leads_to_a_file_and_a_heading():
    links = [
        (page, link)
        for page in PAGES
        for link in re.findall(r"\]\((?!http)(\S+?)\)", page.read_text())
    ]
    assert links
    for page, link in links:
        name, _, anchor = link.partition("#")
        text = (page.parent / name if name else page).read_text(errors="replace")
        headings = [
            re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-")
            for title in re.findall(r"^#+ (.*)", text, re.M)
        ]
        assert not anchor or anchor in headings, (page.name, link)


def test_the_python_example_runs(tmp_path, capsys):
    shutil.copytree(INSTANCES, tmp_path / "instances")
    exec(re.search(r"```python\n(.*?)```", (ROOT / "docs/commands.md").read_text(), re.S)[1], {})
    assert "J1.5 M1 92/3" in capsys.readouterr().out
