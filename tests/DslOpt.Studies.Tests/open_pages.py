"""
Opens HTML files in headless Chromium, and leaves a screenshot and a PDF beside each. Fails on a console message, a request, a chart
that does not decode, or text that is cut off or overlaps at desktop width or in print.
"""
import argparse
import base64
import json
import os
import pathlib
import re
import signal
import subprocess
import sys
import tempfile

BROKEN_IMAGES = "Promise.allSettled([...document.images].map(i => i.decode())).then(all => all.filter(r => r.reason).length)"
LAYOUT_FAULTS = pathlib.Path(__file__).with_name("layout.js").read_text()

# In CSS pixels: a desktop window, and what the margins leave of A4.
WIDTHS = {"print": 688, "screen": 1280}
A4_IN_POINTS = (595, 842)
BROKEN_PAGE = """<!DOCTYPE html><img alt="" src="missing.png"><p style="white-space:nowrap;margin-left:1240px">far too far right</p>
<p style="height:0;margin:0">one text</p><p style="margin:0">on another</p><b>bold</b>"""
FAULTS_OF_BROKEN_PAGE = ["decode", "console", "request", "cut off", "overlaps", "became the element", "not A4"]


class Browser:
    """Speaks the DevTools protocol over Chromium's pipe, so no port is opened."""

    def __init__(self, profile):
        flags = "--headless --hide-scrollbars --no-sandbox --disable-gpu --disable-background-networking"
        flags += " --disable-component-update --remote-debugging-pipe"
        command = f'exec chromium {flags} --host-resolver-rules="MAP * ~NOTFOUND" --user-data-dir="$0" 3<&0 4>&1 >/dev/null 2>&1'
        self.process = subprocess.Popen(["sh", "-c", command, profile], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.unread, self.events, self.calls = b"", [], 0

    def receive(self):
        while b"\0" not in self.unread:
            self.unread += os.read(self.process.stdout.fileno(), 1 << 16) or sys.exit("Chromium ended early.")
        message, self.unread = self.unread.split(b"\0", 1)
        self.events.append(json.loads(message))
        return self.events[-1]

    def call(self, method, session=None, **params):
        self.calls += 1
        message = {"id": self.calls, "method": method, "params": params} | ({"sessionId": session} if session else {})
        self.process.stdin.write(json.dumps(message).encode() + b"\0")
        self.process.stdin.flush()
        while (reply := self.receive()).get("id") != self.calls:
            pass
        return reply["result"]

    def faults_of(self, page, must_fit=True):
        target = self.call("Target.createTarget", url="about:blank")["targetId"]
        session = self.call("Target.attachToTarget", targetId=target, flatten=True)["sessionId"]
        for domain in ("Page", "Log", "Runtime", "Network"):
            self.call(f"{domain}.enable", session)
        self.events.clear()
        url = page.resolve(strict=True).as_uri()
        self.call("Page.navigate", session, url=url)
        while not any(event.get("method") == "Page.loadEventFired" for event in self.events):
            self.receive()
        broken = self.call("Runtime.evaluate", session, expression=BROKEN_IMAGES, awaitPromise=True)["result"]["value"]
        faults = [f"{broken} charts do not decode"] if broken else []
        for event in self.events:
            if event.get("method") in ("Log.entryAdded", "Runtime.consoleAPICalled", "Runtime.exceptionThrown"):
                faults.append(f"console: {event['params']}")
            elif event.get("method") == "Network.requestWillBeSent":
                asked = event["params"]["request"]["url"]
                faults += [] if asked == url or asked.startswith("data:") else [f"request: {asked}"]
        return faults + (self.faults_of_layout(session) if must_fit else []) + self.faults_of_copies(session, page)

    def faults_of_layout(self, session):
        faults = []
        for media, width in WIDTHS.items():
            self.call("Emulation.setEmulatedMedia", session, media=media)
            self.call("Emulation.setDeviceMetricsOverride", session, width=width, height=900, deviceScaleFactor=1, mobile=False)
            found = self.call("Runtime.evaluate", session, expression=LAYOUT_FAULTS, returnByValue=True)["result"]["value"]
            faults += [f"{media}: {fault}" for fault in found]
        self.call("Emulation.setEmulatedMedia", session, media="")
        return faults

    def faults_of_copies(self, session, page):
        picture = self.call("Page.captureScreenshot", session, captureBeyondViewport=True)["data"]
        page.with_suffix(".png").write_bytes(base64.b64decode(picture))
        printed = base64.b64decode(self.call("Page.printToPDF", session, preferCSSPageSize=True)["data"])
        page.with_suffix(".pdf").write_bytes(printed)
        sizes = {(round(float(x)), round(float(y))) for x, y in re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", printed)}
        return [] if sizes == {A4_IN_POINTS} else [f"the paper is {sizes}, not A4"]


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("pages", nargs="+")
parser.add_argument("--wide", action="append", default=[], help="a study, whose tables have a column for each algorithm and may scroll")
arguments = parser.parse_args()
signal.alarm(180)
with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
    browser = Browser(folder)
    control = pathlib.Path(folder, "control.html")
    control.write_text(BROKEN_PAGE)
    seen = " ".join(browser.faults_of(control))
    if missed := [fault for fault in FAULTS_OF_BROKEN_PAGE if fault not in seen]:
        sys.exit(f"The check does not see these faults of a broken page: {missed}")
    found = {page: browser.faults_of(pathlib.Path(page), page in arguments.pages) for page in arguments.wide + arguments.pages}
    browser.process.terminate()
    browser.process.wait()
for page, faults in found.items():
    print(pathlib.Path(page).name, "\n  ".join(faults) or "is clean")
sys.exit(any(found.values()))
