import json
import os
import re
import shutil
import socket
import subprocess

import pytest

FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


def browse(page, folder):
    """The page as Chromium holds it, and the addresses that the page asked for."""
    browser = shutil.which("chromium") or shutil.which("chromium-browser")
    if not browser:
        pytest.skip("needs Chromium on PATH")
    log = folder / "network.json"
    flags = [*FLAGS, f"--user-data-dir={folder / 'profile'}", f"--log-net-log={log}"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        flags.append("--no-sandbox")
    command = [browser, *flags, "--dump-dom", page.as_uri()]
    shown = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=180, check=True)
    events = [event.get("params", {}) for event in json.loads(log.read_text("utf-8"))["events"]]
    # The browser's own requests have no origin.
    asked = {e["url"] for e in events if "url" in e and e.get("initiator") in ("null", "file://")}
    return shown.stdout, asked


@pytest.mark.parametrize(("name", "direction"), [("report.html", "ltr"), ("fa.html", "rtl")])
def test_the_report_asks_the_network_for_nothing(studied, tmp_path, name, direction):
    # Without its policy, which would hide an attempt; a planted image shows that one is seen.
    html, policies = re.subn(r"<meta http-equiv[^>]*>", "", (studied / name).read_text("utf-8"))
    assert policies == 1
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        planted = f"http://127.0.0.1:{closed.getsockname()[1]}/planted.png"
        page = tmp_path / name
        page.write_text(html.replace("</body>", f'<img src="{planted}"></body>'), "utf-8")
        shown, asked = browse(page, tmp_path)
    assert asked == {planted}
    assert f'dir="{direction}"' in shown
    assert shown.count("<svg") == html.count("<svg") > 4
