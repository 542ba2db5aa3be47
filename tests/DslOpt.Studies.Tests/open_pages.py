"""Opens HTML files in headless Chromium. Fails on a console message, a request, or a chart that does not decode."""
import json
import os
import pathlib
import signal
import subprocess
import sys
import tempfile

BROKEN_IMAGES = "Promise.allSettled([...document.images].map(i => i.decode())).then(all => all.filter(r => r.reason).length)"


class Browser:
    """Speaks the DevTools protocol over Chromium's pipe, so no port is opened."""

    def __init__(self, profile):
        flags = "--headless --no-sandbox --disable-gpu --disable-background-networking --disable-component-update --remote-debugging-pipe"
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

    def faults_of(self, page):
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
        return faults


signal.alarm(180)
with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
    browser = Browser(folder)
    control = pathlib.Path(folder, "control.html")
    control.write_text('<!DOCTYPE html><img src="missing.png">')
    if len(browser.faults_of(control)) < 3:
        sys.exit("The check does not see the three faults of a broken page.")
    found = {page: browser.faults_of(pathlib.Path(page)) for page in sys.argv[1:]}
    browser.process.terminate()
    browser.process.wait()
for page, faults in found.items():
    print(pathlib.Path(page).name, "\n  ".join(faults) or "is clean")
sys.exit(any(found.values()))
