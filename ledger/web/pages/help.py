"""The clerk's manual, and the API's reference."""

from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from fastapi import APIRouter, HTTPException, Response
from fastapi.responses import FileResponse
from markdown_it import MarkdownIt
from markupsafe import Markup

from ledger.web.context import Context

router = APIRouter()
MANUAL = Path(__file__).parents[1] / "manual"


class Manual(NamedTuple):
    """The manual in one language. Its chapters have the ids chapter-1, chapter-2 and so on."""

    chapters: list[str]
    html: Markup


@cache
def _manual(language: str) -> Manual:
    markdown = MarkdownIt("js-default")  # tables, and no raw HTML
    _, _, text = (MANUAL / f"{language}.md").read_text(encoding="utf-8").partition("\n")
    tokens, chapters = markdown.parse(text), []
    for token, following in pairwise(tokens):
        if token.type == "heading_open" and token.tag == "h2":
            chapters.append(following.content)
            token.attrSet("id", f"chapter-{len(chapters)}")
        for image in (each for each in following.children or () if each.type == "image"):
            image.attrSet("src", f"/manual/{image.attrGet('src')}")
    return Manual(chapters, Markup(markdown.renderer.render(tokens, markdown.options, {})))


@router.get("/manual")
def manual(ctx: Context) -> Response:
    """The clerk's manual, in the page's language."""
    return ctx.page("manual", manual=_manual(ctx.language.code))


@router.get("/manual/images/{name}")
def screenshot(name: str) -> Response:
    """One of the manual's pictures."""
    for path in MANUAL.glob("images/*.png"):
        if path.name == name:
            return FileResponse(path)
    raise HTTPException(404)


@router.get("/api-reference")
def api_reference(ctx: Context) -> Response:
    """The routes of the API, from its OpenAPI document."""
    return ctx.page("api_reference", spec=ctx.request.app.openapi())
