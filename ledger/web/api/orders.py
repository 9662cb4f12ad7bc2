"""What the routes that write have in common: a strict body, dry runs and idempotency keys."""

import json
from collections.abc import Callable
from datetime import date
from typing import Annotated

from fastapi import Header, Request, Response
from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from domain.messages import Message
from ledger.application.inputs import parse_account, parse_date
from ledger.output.plain_data import plain_data
from ledger.web.api.answers import answer
from ledger.web.api.retries import HEADER
from ledger.web.context import RequestContext
from ledger.web.forms import LAST_POSITION, refusal

MOST_ROWS = 10_000
Day = Annotated[date, BeforeValidator(lambda given: parse_date(str(given)))]
Position = Annotated[int, Field(ge=0, le=LAST_POSITION, strict=True)]
AccountId = Annotated[str, AfterValidator(parse_account)]
Accounts = Annotated[list[AccountId], Field(min_length=1, max_length=MOST_ROWS)]
Key = Annotated[str | None, Header(alias=HEADER, min_length=1, max_length=200)]


class Order(BaseModel):
    """The body of a request that writes. A field that it does not know is refused."""

    model_config = ConfigDict(extra="forbid")
    dry_run: bool = False


async def check_no_query(request: Request) -> None:
    """Refuses a query on a route that writes, where an ignored `?dry_run=true` would do harm."""
    if request.method != "GET":
        for name in request.query_params:
            raise refusal(
                name[:40],
                Message(
                    "query_on_write",
                    "This route takes no query parameter, and did nothing. Put it in the JSON "
                    "body.",
                ),
            )


def once(
    ctx: RequestContext, key: str | None, order: Order, work: Callable[[], object]
) -> Response:
    """Does the work, unless its idempotency key has been answered before."""
    if key is None or order.dry_run:
        return answer(work())
    body = json.dumps(dict(order), ensure_ascii=False, separators=(",", ":"), default=plain_data)
    return ctx.site.retries.once(ctx.ledger.actor, key, ctx.request.scope["path"] + body, work)
