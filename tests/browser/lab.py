"""A real JupyterLab on loopback and a Chromium page that drives it. The paint benchmark uses this too."""

import json
import os
import secrets
import shutil
import socket
import subprocess
import time
import urllib.request
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import nbformat
from playwright.sync_api import expect, sync_playwright

from explorer.cli.lab import lab_command

PATIENCE = 1000 * int(os.environ.get("EXPLORER_TEST_PATIENCE", "150"))  # the first query may have to compile
expect.set_options(timeout=PATIENCE)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def write_notebook(path, *cells):
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    code = [nbformat.v4.new_code_cell(cell) for cell in cells]
    nbformat.write(nbformat.v4.new_notebook(cells=code, metadata={"kernelspec": kernel}), path)


class Server:
    def __init__(self, folder, port, token, pid):
        self.folder, self.token, self.pid, self.url = folder, token, pid, f"http://127.0.0.1:{port}"

    def api(self, path, method="GET"):
        request = urllib.request.Request(
            f"{self.url}/api/{path}", method=method, headers={"Authorization": f"token {self.token}"}
        )
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=30) as response:
            return json.loads(response.read() or "null")


@contextmanager
def jupyter_lab(folder, command=None):
    """`command` takes a port and gives the arguments that start the server; by default, those of our own command."""
    folder, port, token = Path(folder), free_port(), secrets.token_hex(16)
    private = folder / ".jupyter"
    notifications = private / "settings/@jupyterlab/apputils-extension/notification.jupyterlab-settings"
    notifications.parent.mkdir(parents=True)
    notifications.write_text('{"fetchNews": "false"}')
    (private / "jupyter_server_config.json").write_text('{"LabApp": {"expose_app_in_browser": true}}')
    environment = os.environ | {
        "JUPYTER_TOKEN": token,
        "JUPYTER_CONFIG_DIR": str(private),
        "JUPYTER_DATA_DIR": str(private / "data"),
        "JUPYTER_RUNTIME_DIR": str(private / "runtime"),
        "JUPYTERLAB_SETTINGS_DIR": str(private / "settings"),
        "JUPYTERLAB_WORKSPACES_DIR": str(private / "workspaces"),
        "NUMBA_THREADING_LAYER": "workqueue",
    }
    environment.pop("EXPLORER_WORK", None)
    if command is None:
        write_notebook(folder / "start.ipynb")
    arguments = command(port) if command else lab_command(folder / "start.ipynb", port, browser=False)
    with (private / "log").open("w") as log:
        process = subprocess.Popen(
            arguments, cwd=folder, env=environment, stdout=log, stderr=log, stdin=subprocess.DEVNULL
        )
    server = Server(folder, port, token, process.pid)
    try:
        deadline = time.monotonic() + 120
        while True:
            try:
                server.api("status")
                break
            except OSError:
                assert process.poll() is None and time.monotonic() < deadline, (private / "log").read_text()
                time.sleep(0.2)
        yield server
    finally:
        process.terminate()
        process.wait(60)


@contextmanager
def chromium():
    found = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=found, args=["--disable-background-networking", "--disable-quic", "--disable-gpu"]
        )
        try:
            yield browser
        finally:
            browser.close()


class Notebook:
    """One notebook in its own page. `outside` lists the requests that tried to leave loopback."""

    def __init__(self, server, browser, *cells, name=None, width=1440, height=900):
        self.server, self.outside, self.errors = server, [], []
        self.name = name or self._write(cells)
        self._size = {"width": width, "height": height}
        self.context = browser.new_context(viewport=self._size)
        self.context.route(lambda url: urlsplit(url).hostname not in ("127.0.0.1", None), self._refuse)
        self.page = self.context.new_page()
        self.page.set_default_timeout(PATIENCE)
        self.page.on("pageerror", lambda error: self.errors.append(error.stack or str(error)))
        self.page.goto(f"{server.url}/lab/workspaces/{secrets.token_hex(4)}/tree/{self.name}?token={server.token}")
        self.wait_until_ready()
        if self.page.evaluate("!jupyterapp.shell.leftCollapsed"):
            self.command("application:toggle-left-area")

    def _write(self, cells):
        """In a folder of its own, where its kernel finds no earlier work."""
        name = f"{secrets.token_hex(4)}/test.ipynb"
        (self.server.folder / name).parent.mkdir()
        write_notebook(self.server.folder / name, *cells)
        return name

    def open_another(self, *cells):
        """In the same page, as loading JupyterLab takes far longer than starting a kernel."""
        self.page.evaluate("[...jupyterapp.shell.widgets('main')].forEach((widget) => widget.dispose())")
        self._stop_kernels()
        if self.page.locator("body").get_attribute("data-jp-theme-light") == "false":
            self.command("apputils:change-theme", {"theme": "JupyterLab Light"})
        self.page.set_viewport_size(self._size)
        self.page.mouse.move(0, 0)  # or it might rest on the next legend
        self.name, self.outside, self.errors = self._write(cells), [], []
        self.command("docmanager:open", {"path": self.name})
        self.wait_until_ready()

    def _refuse(self, route):
        self.outside.append(route.request.url)
        route.abort()

    def wait_until_ready(self):
        self.page.wait_for_function(
            """() => {
              const kernel = window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel;
              return kernel?.connectionStatus === "connected" && kernel.status === "idle"
                && !document.querySelector("#jupyterlab-splash");
            }"""
        )

    def command(self, name, arguments=None):
        self.page.evaluate(
            "([name, given]) => jupyterapp.commands.execute(name, given).then(() => null)", [name, arguments or {}]
        )

    def run_all(self):
        self.command("notebook:run-all-cells")
        failures = self.page.locator("[data-mime-type='application/vnd.jupyter.stderr']", has_text="Traceback")
        assert not failures.count(), failures.first.inner_text()
        return self

    def python(self, code):
        """Run code in the kernel and give what it prints."""
        text, error = self.page.evaluate(
            """async (code) => {
              const future = jupyterapp.shell.currentWidget.sessionContext.session.kernel.requestExecute({ code });
              let text = "";
              future.onIOPub = (message) => { if (message.content.name === "stdout") text += message.content.text; };
              const reply = await future.done;
              return [text, reply.content.traceback?.join("\\n")];
            }""",
            code,
        )
        assert not error, error
        return text.strip()

    def value(self, expression):
        return json.loads(self.python(f"import json; print(json.dumps({expression}))"))

    def eventually(self, expression, wanted):
        """Clicks reach the kernel by another path than `python` does, so give them time."""
        deadline = time.monotonic() + 30
        while (found := self.value(expression)) != wanted and time.monotonic() < deadline:
            self.page.wait_for_timeout(100)
        assert found == wanted

    def restart_kernel(self):
        self.page.evaluate("jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
        self.wait_until_ready()

    def theme(self, name):
        self.command("apputils:change-theme", {"theme": f"JupyterLab {name}"})
        expect(self.page.locator("body")).to_have_attribute("data-jp-theme-name", f"JupyterLab {name}")
        self.wait_until_ready()

    def shown(self, selector, **filters):
        return self.page.locator(selector, **filters).locator("visible=true")

    def button(self, label):
        return self.page.locator(".ce-root").get_by_role("button", name=label, exact=True).locator("visible=true").first

    def tab(self, title):
        self.shown(".ce-root .lm-TabBar-tab", has_text=title).click()

    def pick(self, typed, name, picker="Seeds"):
        self.page.get_by_role("combobox", name=picker, exact=True).locator("visible=true").press_sequentially(typed)
        self.page.get_by_role("option").filter(has=self.page.get_by_text(name, exact=True)).locator(
            "visible=true"
        ).first.click()

    def nodes(self):
        """The nodes on the visible canvas by label, with their places on the page."""
        return self.shown(".ce-graph .custom-widget").first.evaluate(
            """(element) => {
              const box = element.getBoundingClientRect();
              return Object.fromEntries(element._cyreg.cy.nodes().map((node) => {
                const { x, y } = node.renderedPosition();
                const state = { x: x + box.left, y: y + box.top, selected: node.selected() };
                return [node.data("label"), { ...node.data(), ...state }];
              }));
            }"""
        )

    def wait_for_name(self, name):
        """Until the visible canvas shows this name."""
        self.shown(f".ce-names[aria-label*={json.dumps(name, ensure_ascii=False)}]").first.wait_for()

    def hover_node(self, label):
        self.shown(".ce-graph").first.scroll_into_view_if_needed()
        node = self.nodes()[label]
        self.page.mouse.move(node["x"] - 2, node["y"])
        self.page.mouse.move(node["x"], node["y"])

    def click_node(self, label):
        self.hover_node(label)
        self.page.mouse.down()
        self.page.mouse.up()

    def download(self, what, suffix):
        self.button("Export").click()
        with self.page.expect_download() as started:
            self.shown(f"[title='Download {what.lower()} as .{suffix}']").click()
        return Path(started.value.path()).read_bytes()

    def screenshot(self, path):
        self.page.wait_for_timeout(600)
        self.page.locator(".ce-root").first.screenshot(path=path)

    def close(self):
        self.context.close()
        self._stop_kernels()

    def _stop_kernels(self):
        for session in self.server.api("sessions"):
            self.server.api(f"sessions/{session['id']}", "DELETE")
