"""Serving the phone app, from memory."""

import gzip
import hashlib
import json
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from aiohttp import web

APP_FOLDER = Path(__file__).parents[1] / "app"

# The system's own table differs between machines, and a module of the wrong type does not run.
_MEDIA_TYPES = {
    ".css": "text/css; charset=utf-8",
    ".html": "text/html; charset=utf-8",
    ".js": "text/javascript; charset=utf-8",
    ".json": "application/json",
    ".png": "image/png",
    ".svg": "image/svg+xml",
    ".webmanifest": "application/manifest+json",
}


@dataclass(frozen=True)
class _File:
    content: bytes
    media_type: str

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.content).hexdigest()[:20]

    @cached_property
    def gzipped(self) -> bytes:
        return gzip.compress(self.content)

    async def serve(self, request: web.Request) -> web.Response:
        etag = f'W/"{self.digest}"'
        headers = {"ETag": etag, "Cache-Control": "no-cache", "Vary": "Accept-Encoding"}
        if etag in request.headers.get("If-None-Match", ""):
            return web.Response(status=304, headers=headers)
        headers["Content-Type"] = self.media_type
        if "gzip" in request.headers.get("Accept-Encoding", ""):
            return web.Response(body=self.gzipped, headers=headers | {"Content-Encoding": "gzip"})
        return web.Response(body=self.content, headers=headers)


def app_routes() -> list[web.RouteDef]:
    """A route for each file, and /app-files.json, which tells the service worker what to keep."""
    files = {
        f"/{path.relative_to(APP_FOLDER).as_posix()}".removesuffix("index.html"): _File(
            path.read_bytes(), _MEDIA_TYPES[path.suffix]
        )
        for path in sorted(APP_FOLDER.rglob("*"))
        if path.suffix in _MEDIA_TYPES
    }
    contents = " ".join(f"{url} {file.digest}" for url, file in files.items())
    listing = {"version": hashlib.sha256(contents.encode()).hexdigest()[:20], "files": list(files)}
    files["/app-files.json"] = _File(json.dumps(listing).encode(), _MEDIA_TYPES[".json"])
    return [web.get(url, file.serve) for url, file in files.items()]
