"""On the paper's model, Plan starts from the rule's schedule, for the user to beat."""

from pathlib import Path

import ils_tui
from tests.support.pilot import using

# The rule gives M1: 1, 1, 4 and M2: 1, 1, for 6. The optimum is 4.
HOMEWORK = "general: 1\ngroups:\n  - jobs: [1, 1, 1, 1, 4]\n"


async def test_the_rule_is_beaten_and_then_the_optimum_is_reached():
    file = Path("homework.yaml")
    file.write_text(HOMEWORK)
    async with using(file, time_limit=5) as user:
        await user.press("5")
        await user.sees("Rule ils 6   Yours 6   Goal T* 4, proved", "Can you beat the rule?")
        assert user.app.view.result().queues == ils_tui.run(user.instance, "ils").queues

        await user.press("J")
        await user.sees("Yours 5", "You have beaten the rule by 1.")
        await user.press("B")
        await user.sees("Best found", "Makespan 4", "B goes back")
        await user.press("ctrl+s")  # saving keeps the user's plan, not what is only looked at
        await user.sees("Saved")
        assert ils_tui.run(ils_tui.load(file), "plan").makespan == 5

        await user.press("B", "/", *"J1.3", "enter", "J")
        await user.sees("Yours 4", "reached the optimum")
        await user.press("u", "u")
        await user.sees("Yours 6", "Can you beat the rule?")
        assert user.instance.plan is None

        await user.press("R", *"lpt", "enter")
        await user.sees("Rule lpt 4   Yours 4", "cannot be beaten")
