"""Each kind of file is spoken to in its own words, on every screen."""

import re

import pytest

from ils_tui.tui.views.edit import TABLE_CLASSES
from tests.support.pilot import using

PLANT_WORDS = re.compile(
    r"famil|\bshifts?\b(?!\+)|calendar|downtime|\bdue\b|tardi|release|\blate(ness)?\b|week"
    r"|advanc|\b(un)?pin(s|ned)?\b|plant|workbook|changeover",
    re.IGNORECASE,
)


async def screen_after(user, *keys):
    await user.press(*keys)
    return user.screen


async def all_pages(user, key):
    """Opens the help or the palette, and returns all of its text."""
    pages = [await screen_after(user, key)]
    while (page := await screen_after(user, "pagedown")) != pages[-1]:
        pages.append(page)
    await user.press("escape")
    return "\n".join(pages)


def descriptions_in_edit(view):
    """Yields each table's headings and the line under it, for each column of its first rows."""
    for table_class in TABLE_CLASSES:
        if table_class.is_used(view.table.instance):
            table = table_class(view.table.instance, view.table.options)
            for column in range(table.FIRST_COLUMN, table.column_count):
                yield table.column(column, 80).heading
                for row in range(min(table.row_count, 6)):
                    yield table.describe(row, column)


@pytest.mark.parametrize(
    "file, size", [("example-3.2", (140, 40)), ("graham-worst-case", (80, 24))]
)
@pytest.mark.slow
async def test_no_screen_of_the_papers_model_has_a_plants_word(file, size):
    async with using(file, size) as user:
        texts = [user.screen, await all_pages(user, "?")]
        assert all(
            symbol in texts[-1] for symbol in ["Q1", "Q2", "i_r", "ML_k", "MT_k", "T_LS", "T*", "α"]
        )
        assert "v shows the tables and columns of a wider model" in texts[-1]

        for keys in ("n", "G", ["down"], "3", "4", "5", "J", "B", "2", *[["tab"]] * 4):
            texts.append(await screen_after(user, *keys))
        texts += descriptions_in_edit(user.app.view)
        for view in "12345":
            await user.press(view, "ctrl+p")
            texts += [option.label for option in user.app.screen.options_for("")]
            await user.press("escape")
        assert "Swap two jobs: press it on each" in texts
    lines = "\n".join(texts).splitlines()
    assert [line for line in lines if PLANT_WORDS.search(line)] == []


async def test_hidden_keys_work_and_v_leads_to_the_wider_model():
    async with using("example-3.2") as user:
        await user.press("2", "v")
        await user.sees("Products", "Calendars", "Family")
        await user.press("5")
        await user.sees("Can you beat the rule?")
        await user.press("p")
        await user.sees("is pinned to M1")


async def test_a_file_that_uses_families_shows_them_and_no_other_word_of_a_plant():
    async with using("setup-layers", (140, 40)) as user:
        await user.press("2")
        await user.sees("Families", "Family")
        text = await all_pages(user, "?")
    assert {word.group().lower() for word in PLANT_WORDS.finditer(text)} == {"famil"}


async def test_a_plants_help_has_its_keys_and_not_the_papers():
    async with using("print-shop", (140, 40)) as user:
        text = await all_pages(user, "?")
    assert "next week's table" in text and "Advance to a moment" in text
    assert not re.search(r"five steps|Practi|Q1|α|T\*", text)


async def test_the_papers_keys_are_listed_wherever_the_five_steps_are_shown(tmp_path):
    (tmp_path / "due.yaml").write_text("{general: 1, groups: [{jobs: [{time: 2, due: 3}, 4]}]}")
    async with using("due.yaml", (140, 40), rule="ils") as user:
        assert user.instance.is_plant
        await user.sees("The five steps", "P practise ")
        help_text = await all_pages(user, "?")
        await user.press("ctrl+p")
        labels = [option.label for option in user.app.screen.options_for("")]
    for text in help_text, " ".join(labels):
        assert all(words in text for words in ["On by one of", "Back by one of", "Practise: make"])
    assert "Q1" in help_text and "Move jobs to beat it" not in help_text
