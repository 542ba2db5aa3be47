// What is cut off or overlaps in a page at its present width, and any element that a name has smuggled in.
(() => {
  const slack = 1.5;
  const faults = [];
  const quoted = text => `"${text.trim().slice(0, 40)}"`;
  const isOutside = (a, b) => a.left < b.left - slack || a.right > b.right + slack || a.top < b.top - slack || a.bottom > b.bottom + slack;

  // The box of a line is taller than its letters.
  const inked = box => ({ left: box.left, right: box.right, top: box.top + box.height / 8, bottom: box.bottom - box.height / 8 });
  const overlap = (a, b) =>
    Math.min(a.right, b.right) - Math.max(a.left, b.left) > slack && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > slack;
  const findOverlaps = items => items.forEach((item, place) => items.slice(0, place)
    .filter(other => overlap(item.box, other.box)).forEach(other => faults.push(`${quoted(item.text)} overlaps ${quoted(other.text)}`)));

  const items = [...document.querySelectorAll("img, .bar")].map(each => ({ text: each.alt ?? "a bar", box: each.getBoundingClientRect() }));
  for (const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT); texts.nextNode();) {
    const range = document.createRange();
    range.selectNode(texts.currentNode);
    items.push(...[...range.getClientRects()].map(box => ({ text: texts.currentNode.data, box: inked(box) })));
  }

  const body = document.body.getBoundingClientRect();
  items.filter(item => item.box.right > body.right + slack).forEach(item => faults.push(`${quoted(item.text)} is cut off`));
  findOverlaps(items);
  document.body.querySelectorAll("script, u, svg, img:not([alt]), b:not([class]), i:not([style])")
    .forEach(element => faults.push(`a name became the element ${element.localName}`));

  // The text of a chart can be measured only while the chart is part of the page.
  for (const image of document.querySelectorAll('img[src^="data:image/svg"]')) {
    const source = new TextDecoder().decode(Uint8Array.from(atob(image.src.split(",")[1]), sign => sign.charCodeAt(0)));
    const chart = document.body.appendChild(new DOMParser().parseFromString(source, "image/svg+xml").documentElement);
    const labels = [...chart.querySelectorAll("text")].map(text => ({ text: text.textContent, box: inked(text.getBoundingClientRect()) }));
    labels.filter(label => isOutside(label.box, chart.getBoundingClientRect()))
      .forEach(label => faults.push(`${quoted(label.text)} is cut off in ${quoted(image.alt)}`));
    findOverlaps(labels);
    chart.remove();
  }

  return faults;
})();
