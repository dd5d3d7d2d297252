"""What the routes share."""

from typing import Annotated

from fastapi import Depends, HTTPException, Request

from shiftloom.bootstrap import Service
from shiftloom.store.tokens import Caller

MAX_BODY_BYTES = 32 * 2**20


async def _service(request: Request) -> Service:
    service: Service = request.app.state.service
    return service


async def _caller(request: Request) -> Caller:
    caller: Caller = request.state.caller
    return caller


async def read_body(request: Request) -> bytes:
    """Return the request's body, refusing a long one before it is read."""
    too_large = HTTPException(413, f"a request may have at most {MAX_BODY_BYTES:,} bytes")
    if int(request.headers.get("content-length", 0)) > MAX_BODY_BYTES:
        raise too_large
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > MAX_BODY_BYTES:
            raise too_large
    return bytes(body)


def outside_url(request: Request) -> str:
    """Return the request's address as its sender knows it, which behind a proxy is not the one that reaches us.

    A browser names the page that it was on. For a program, the proxy's headers tell. The sender could forge any of
    these, so the result must go to nobody else.
    """
    if page := request.headers.get("referer"):
        return page

    def forwarded(name: str) -> str:
        """A chain of proxies gives a list, and the outermost is first."""
        return request.headers.get(f"x-forwarded-{name}", "").partition(",")[0].strip()

    scheme = "https" if forwarded("proto").lower() == "https" else request.url.scheme
    return f"{scheme}://{forwarded('host') or request.url.netloc}{request.url.path}"


TheService = Annotated[Service, Depends(_service)]
TheCaller = Annotated[Caller, Depends(_caller)]
Body = Annotated[bytes, Depends(read_body)]
