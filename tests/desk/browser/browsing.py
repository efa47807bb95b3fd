"""The desk in Chromium, worked by the words that a person sees."""

from urllib.parse import urlsplit

from playwright.sync_api import expect

from tests.desk.client import PATIENCE_S

expect.set_options(timeout=1000 * PATIENCE_S)

_DROP = """([name, bytes]) => {
  const transfer = new DataTransfer();
  transfer.items.add(new File([new Uint8Array(bytes)], name));
  return transfer;
}"""


class Browsing:
    """`complaints` gathers errors, dialogs, and requests for anything but this machine."""

    def __init__(self, browser):
        self.complaints, self._browser, self._contexts = [], browser, []

    def open(self, desk, **device):
        """Open a tab, on a laptop unless Playwright's options for another device are given."""
        laptop = {"viewport": {"width": 1366, "height": 768}}
        self._contexts.append(context := self._browser.new_context(**laptop | device))
        context.set_default_timeout(1000 * PATIENCE_S)
        context.route(lambda url: urlsplit(url).hostname != "127.0.0.1", self._refuse)
        context.on("weberror", lambda failure: self.complaints.append(failure.error))
        context.on("dialog", self.complaints.append)
        context.on("console", self._hear)
        context.add_init_script("print = () => (window.wasPrinted = true)")
        page = context.new_page()
        page.goto(desk.url)
        return Tab(page)

    def close(self):
        for context in self._contexts:
            context.close()

    def _refuse(self, route):
        self.complaints.append(route.request.url)
        route.abort()

    def _hear(self, message):
        # The browser logs each refusal, and each poll while the desk is down.
        if message.type == "error" and not message.text.startswith("Failed to load resource"):
            self.complaints.append(message.text)


class Tab:
    def __init__(self, page):
        self.page = page

    def press(self, words, within="body"):
        self.page.locator(within).get_by_role("button", name=words).first.click()

    def fill(self, label, text, within="#pages"):
        field = self.page.locator(within).get_by_label(label).locator("visible=true").first
        field.fill(str(text))
        field.blur()

    def sees(self, words, within="body"):
        shown = self.page.locator(f"{within} >> visible=true")
        expect(shown).to_contain_text(words, use_inner_text=True)

    def sees_no(self, selector):
        """Counts, because Leaflet fades a closed popup out while the next is already there."""
        expect(self.page.locator(selector)).to_have_count(0)

    def settle(self, desk):
        """Wait until the desk has all that the page sent, and the page all that the desk did."""
        self.page.evaluate("poll()")
        desk.settled()
        self.page.evaluate("poll()")

    def drop(self, path, on):
        transfer = self.page.evaluate_handle(_DROP, [path.name, list(path.read_bytes())])
        self.page.dispatch_event(f"[data-drop={on}]", "drop", {"dataTransfer": transfer})

    def click_at(self, *points):
        """Each is (lat, lon)."""
        self.page.evaluate(
            "(points) => void map.fitBounds(points, "
            "{ padding: [90, 90], maxZoom: 17, animate: false })",
            points,
        )
        for point in points:
            pixel = self.page.evaluate("(at) => map.latLngToContainerPoint(at)", point)
            self.page.locator("#map").click(position={"x": pixel["x"], "y": pixel["y"]})

    def accept(self, revision):
        self.press("Accept", "#effect")
        self.sees(f"Revision {revision}, saved", "#saved")

    def printed(self, words):
        """The page that a link opens, once it has asked to be printed."""
        with self.page.context.expect_page() as opened:
            self.page.get_by_role("link", name=words).first.click()
        opened.value.wait_for_function("() => window.wasPrinted")
        return opened.value
