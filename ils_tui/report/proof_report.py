"""The worked proofs as the text of `check --proof`, and as JSON objects."""

from __future__ import annotations

import textwrap
from collections.abc import Callable, Iterator
from typing import Any

from ils_tui.report import proof_sentences
from ils_tui.theory.check import Check
from ils_tui.theory.worked_proof import (
    WorkedLine,
    WorkedProof,
    WorkedSide,
    first_false,
    why_no_proofs,
    work_out_proofs,
)
from ils_tui.util.numbers import format_exact

_WIDTH = 78
_INDENT = " " * 4


def proof_text(check: Check, respell: Callable[[str], str], with_lines: bool) -> Iterator[str]:
    """Yield a summary of each proof and, `with_lines`, every line of it worked out."""
    proofs = work_out_proofs(check)
    if with_lines and not proofs:
        yield ""
        yield from textwrap.wrap(why_no_proofs(check), _WIDTH)

    for theorem, proof in proofs.items():
        bound = check.bound(theorem)
        yield ""
        yield f"The proof of {bound.title}"
        yield from _paragraph(respell(proof_sentences.proof_summary(bound, check, proof)))
        if with_lines:
            yield from _paragraph(proof_sentences.symbols_sentence(proof))
            for worked in proof.lines:
                yield ""
                yield from _line_text(worked, proof, respell)

    if proofs and not with_lines:
        yield ""
        yield "Add --proof to see each line worked out."


def _line_text(
    worked: WorkedLine, proof: WorkedProof, respell: Callable[[str], str]
) -> Iterator[str]:
    heading = f"({worked.line.number})  {proof_sentences.LINE_WORDS[worked.holds]}"
    if worked is first_false(proof.lines):
        heading += "  ← the first false line"
    yield respell(heading)
    statement = map(respell, worked.line.statement_parts)
    for text in proof_sentences.packed(statement, _WIDTH - len(_INDENT)):
        yield _INDENT + text

    lead_width = len(respell("✓ ≥ "))
    hanging_indent = _INDENT + " " * (lead_width + 2)
    for row in proof_sentences.side_rows(worked, proof):
        first, *rest = row.text(_WIDTH - len(hanging_indent), respell)
        yield _INDENT + respell(row.lead).ljust(lead_width) + first
        for text in rest:
            yield hanging_indent + text

    explanation = proof_sentences.explanation(worked, proof)
    yield from _paragraph(respell(f"{worked.line.argument} {explanation}"))


def _paragraph(text: str) -> list[str]:
    return textwrap.wrap(
        text, _WIDTH, initial_indent=_INDENT, subsequent_indent=_INDENT, break_on_hyphens=False
    )


def proof_line_records(check: Check) -> list[dict[str, Any]]:
    """Return a JSON object for each line of both proofs; none beyond the paper's model."""
    proofs = work_out_proofs(check).values()
    return [_line_record(worked, proof) for proof in proofs for worked in proof.lines]


def _line_record(worked: WorkedLine, proof: WorkedProof) -> dict[str, Any]:
    other = proof.quantities.other_processor
    processor = None
    if worked.line.is_for_every_other and other is not None:
        processor = proof.facts.schedule.instance.processors[other].name
    links = [
        {
            "left": _side_record(link.left),
            "relation": link.link.relation,
            "right": _side_record(link.right),
            "holds": link.holds,
        }
        for link in worked.links
    ]
    return {
        "theorem": proof.theorem,
        "number": worked.line.number,
        "statement": " ".join(worked.line.statement_parts),
        "follows_from": worked.line.follows_from,
        "holds": worked.holds,
        "first_false": worked is first_false(proof.lines),
        "processor": processor,
        "links": links,
        "explanation": proof_sentences.explanation(worked, proof),
    }


def _side_record(worked: WorkedSide) -> dict[str, str]:
    return {
        "symbols": worked.side.symbols,
        "lower": format_exact(worked.lower),
        "upper": format_exact(worked.upper),
    }
