// Go to each time as a user would, and read what the page then shows.
async (times) => {
  const all = (selector, root = document) => [...root.querySelectorAll(selector)];
  const text = (selector, root = document) => root.querySelector(selector)?.textContent ?? null;
  const shown = [];
  for (const time of times) {
    const clock = document.getElementById("clock");
    clock.value = time;
    clock.dispatchEvent(new Event("change"));
    await new Promise(requestAnimationFrame);
    for (const machine of all(".machine")) machine.dispatchEvent(new Event("pointermove"));
    shown.push({
      machines: all(".machine").map((machine) => [
        ...[".name", ".status", ".job", ".gear"].map((part) => text(part, machine)),
        machine.title,
      ]),
      progress: all(".progress i").map((bar) => new DOMMatrix(bar.style.transform).a),
      queues: all(".buffer").map((buffer) => all(".job", buffer).map((job) => job.textContent)),
      levels: all(".buffer").map((buffer) => all("small", buffer).map((label) => label.textContent).join("")),
      totals: Object.fromEntries(all("#totals > div").map((row) => [row.dataset.state, text("b", row)])),
      energy: text("#energy-now"),
      power: text("#power-now"),
    });
  }
  return shown;
}
