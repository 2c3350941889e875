"""The usual statuses of an order.

Those that plants use in both senses, such as `ready`, `on hold` and `draft`, are in neither list.
"""

from __future__ import annotations

import re

from ils_tui.io.tables.values.words import phrase_of, phrase_set
from ils_tui.io.tables.vocabulary import NO, YES

ANY_LIST = " (--where takes any list of the values to plan)"
"""It ends a question about several statuses, whose readings cannot be all the lists."""

_CANCELLED = phrase_set(
    "cancelled, canceled, cancel, void, voided, deleted, dlfl, storniert, storno, gelöscht, "
    "annulé, annulée, cancelado, cancelada, anulado, anulada, annullato, annullata, "
    "取消, 已取消, 作废, 취소, отменен"
)
_ON_HOLD = phrase_set(
    "on hold, hold, held, blocked, suspended, paused, stopped, postponed, gesperrt, angehalten, "
    "zurückgestellt, bloqué, suspendu, bloqueado, suspendido, bloccato, sospeso, 暂停, 保留"
)
_CLOSED = _CANCELLED | phrase_set(
    "done, complete, completed, finished, closed, ended, produced, shipped, delivered, invoiced, "
    "built, fulfilled, reported as finished, "
    "technically completed, teco, clsd, dlv, "
    "fertig, erledigt, abgeschlossen, beendet, geschlossen, geliefert, ausgeliefert, "
    "fertiggemeldet, technisch abgeschlossen, tabg, "
    "terminé, terminée, fini, finie, fait, clos, clôturé, clôturée, fermé, fermée, soldé, "
    "soldée, livré, livrée, expédié, expédiée, "
    "terminado, terminada, finalizado, finalizada, completado, completada, hecho, cerrado, "
    "cerrada, entregado, entregada, "
    "completato, completata, finito, finita, terminato, terminata, chiuso, chiusa, evaso, evasa, "
    "consegnato, consegnata, spedito, "
    "完成, 已完成, 完工, 已完工, 关闭, 已关闭, 结案, 已结案, 已发货, 已關閉, "
    "完了, 완료, выполнен, завершен, закрыт"
)
_RUNNING = phrase_set(
    "running, started, in progress, in process, in production, in work, wip, ongoing, on machine, "
    "gestartet, begonnen, läuft, laufend, in arbeit, in bearbeitung, in produktion, en cours, "
    "en curso, en proceso, en producción, in corso, in lavorazione, 生产中, 进行中, 進行中, "
    "진행중, в работе"
)
_OPEN = _RUNNING | phrase_set(
    "open, new, created, planned, firm, firmed, firm planned, scheduled, unscheduled, "
    "not scheduled, released, confirmed, approved, active, pending, queued, waiting, to do, todo, "
    "not started, partial, partially complete, partially completed, incomplete, not done, late, "
    "overdue, urgent, rush, backlog, rel, crtd, "
    "offen, neu, angelegt, eröffnet, geplant, fest geplant, eingeplant, freigegeben, frei, "
    "aktiv, ouvert, ouverte, nouveau, planifié, planifiée, lancé, lancée, confirmé, à faire, "
    "en attente, "
    "abierto, abierta, nuevo, nueva, planificado, planificada, liberado, liberada, lanzado, "
    "lanzada, confirmado, pendiente, "
    "aperto, aperta, nuovo, pianificato, pianificata, rilasciato, rilasciata, confermato, "
    "da fare, in attesa, "
    "新建, 计划, 已计划, 下达, 已下达, 未开始, 未完成, 待生产, 未着手, "
    "대기, новый, открыт"
)
_NEGATION = re.compile(r"(?:not yet|not|noch nicht|nicht|pas encore|pas|non|no|sin|не) |un|尚?未")
_EITHER = phrase_set("ferme")
"""Without its accent, the French for closed is that for firm."""
_TICKS = YES | phrase_set("☑, ☒, ✅, √, ✔️, wahr, vrai, verdadero, vero")
_NO_TICKS = NO | phrase_set("☐, falsch, faux, falso")


def is_running(status: str) -> bool:
    """Return whether the status says that a machine is on the order."""
    return phrase_of(status) in _RUNNING


def is_cancelled(status: str) -> bool:
    """Return whether the status says that the order is not to be made."""
    return phrase_of(status) in _CANCELLED


def is_on_hold(status: str) -> bool:
    """Return whether the status says that the order is not to be made for now."""
    return phrase_of(status) in _ON_HOLD


def is_closed(status: str, is_tick: bool = False) -> bool | None:
    """Return whether the status is that of a finished or cancelled order, or None if not known.

    `is_tick` tells that it stands under a heading such as `Done?`, where yes means finished.
    """
    phrase = phrase_of(status)
    if is_tick and phrase in _TICKS | _NO_TICKS:
        return phrase in _TICKS
    if phrase in _EITHER and status.isascii():
        return None
    if phrase in _CLOSED:
        return None if status.endswith("?") else True
    negation = _NEGATION.match(phrase)
    if negation and phrase[negation.end() :] in _CLOSED:
        return False
    return False if phrase in _OPEN or phrase in ("", "-", "–", "—") else None
