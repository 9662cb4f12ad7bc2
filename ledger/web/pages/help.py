"""The API's reference."""

from fastapi import APIRouter, Response

from ledger.web.context import Context

router = APIRouter()


@router.get("/api-reference")
def api_reference(ctx: Context) -> Response:
    """The routes of the API, from its OpenAPI document."""
    return ctx.page("api_reference", spec=ctx.request.app.openapi())
