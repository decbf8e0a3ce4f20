"""Real Chromium on a built site, served from this machine under a sub-path."""

import os
import re
import shutil
import threading
from contextlib import ExitStack
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

SUB_PATH = "/some/where/"


class Handler(SimpleHTTPRequestHandler):
    def translate_path(self, path):
        inside = path.startswith(SUB_PATH)
        return super().translate_path(path[len(SUB_PATH) - 1 :] if inside else "/not-published")

    def log_message(self, *arguments):
        pass


@pytest.fixture(scope="session")
def browser():
    names = ("chromium", "chromium-browser", "google-chrome")
    found = os.environ.get("SEIRDOCS_CHROMIUM") or next(filter(None, map(shutil.which, names)), "")
    if not found:
        stop = pytest.fail if os.environ.get("SEIRDOCS_REQUIRE_BROWSER") else pytest.skip
        stop("no Chromium: put `chromium` on PATH, or set SEIRDOCS_CHROMIUM to a browser's path")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=found)


@pytest.fixture(scope="session")
def serve():
    """`serve(folder)` is the address of that folder, ending in a slash."""
    with ExitStack() as servers:

        def start(folder):
            server = ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=folder))
            servers.enter_context(server).daemon_threads = True
            threading.Thread(target=server.serve_forever, daemon=True).start()
            servers.callback(server.shutdown)
            return f"http://127.0.0.1:{server.server_port}{SUB_PATH}"

        yield start


@pytest.fixture(scope="session")
def site_url(browser, built_site, serve):
    return serve(built_site)


@pytest.fixture
def new_page(browser):
    """`new_page(**context options)`. The test fails on a console error or an outside request."""
    problems, contexts = [], []

    def refuse(route):
        problems.append(f"outside request: {route.request.url}")
        route.abort()

    def make(**options):
        context = browser.new_context(**{"viewport": {"width": 1366, "height": 900}, **options})
        contexts.append(context)
        context.route(re.compile(r"^https?://(?!127\.0\.0\.1:)"), refuse)
        page = context.new_page()
        page.on("pageerror", lambda error: problems.append(f"{page.url}: {error}"))
        page.on("console", lambda m: m.type == "error" and problems.append(f"{page.url}: {m.text}"))
        return page

    yield make
    for context in contexts:
        context.close()
    assert problems == []


@pytest.fixture
def page(new_page):
    return new_page()
