"""The menu. A user sees the pages that their role may open."""

from domain.messages import Message, term

MENU: list[tuple[Message | None, dict[str, Message]]] = [
    (
        None,
        {
            "/": term("menu", "Home"),
            "/month": term("menu", "This month"),
            "/accounts": term("menu", "Accounts"),
        },
    ),
    (
        term("menu", "Work"),
        {
            "/import": term("menu", "Import"),
            "/record": term("menu", "Record"),
            "/billing": term("menu", "Billing"),
            "/settlements": term("menu", "Settlements"),
            "/printing": term("menu", "Printing"),
            "/debits": term("menu", "Direct debits"),
            "/transfers": term("menu", "Bank transfers"),
            "/reminders": term("menu", "Reminders"),
            "/close": term("menu", "Closing"),
        },
    ),
    (
        term("menu", "Checking"),
        {
            "/reports": term("menu", "Reports"),
            "/reconcile": term("menu", "Reconcile"),
            "/audit": term("menu", "Audit"),
        },
    ),
    (
        term("menu", "Setting up"),
        {
            "/start": term("menu", "First steps"),
            "/tariffs": term("menu", "Tariffs"),
            "/prices": term("menu", "Prices and subsidy"),
            "/settings": term("menu", "Company"),
            "/layouts": term("menu", "File layouts"),
            "/takeover": term("menu", "Takeover"),
            "/people": term("menu", "People"),
        },
    ),
]
