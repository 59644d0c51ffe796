import shutil
from contextlib import contextmanager

import pytest


@pytest.fixture(scope="package")
def browser():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        pytest.skip("Chromium is not installed, so there is no browser to open the pages in")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture(scope="package")
def opened(browser):
    """Open a file offline. Leaving the block fails if the page complained or asked for anything."""

    @contextmanager
    def open_page(path, width=1280, **options):
        size = {"width": width, "height": 900}
        with browser.new_context(viewport=size, offline=True, **options) as context:
            page, troubles = context.new_page(), []
            page.set_default_timeout(120_000)

            def note_request(request):
                if request.url != path.as_uri() and not request.url.startswith(("data:", "blob:")):
                    troubles.append(request.url)

            page.on("request", note_request)
            page.on("console", lambda message: troubles.append(message.text))
            page.on("pageerror", lambda error: troubles.append(error.message))
            page.on("dialog", lambda dialog: (troubles.append(dialog.message), dialog.dismiss()))
            page.goto(path.as_uri())
            if options.get("java_script_enabled", True):
                page.locator("body.ready").wait_for()
            yield page
            assert troubles == []

    return open_page


@pytest.fixture(scope="package")
def reader(browser):
    """Show a file without its scripts, which is quick and enough for what it says."""
    page = browser.new_page(java_script_enabled=False, offline=True)

    def read(path):
        page.goto(path.as_uri())
        return page

    return read
