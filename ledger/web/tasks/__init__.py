"""The forms that record inputs: a clerk's tasks, and a plain form for each kind of input."""

from ledger.web.tasks import customers, money, supply
from ledger.web.tasks.definition import Task

TASKS: dict[str, Task] = {
    task.name: task for module in (customers, supply, money) for task in module.TASKS
}
