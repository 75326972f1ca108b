"""What every screen must pass."""

from pathlib import Path

AXE = Path(__file__).parents[2] / "node_modules" / "axe-core" / "axe.min.js"

_AXE_VIOLATIONS = """async () => {
  const { violations } = await axe.run({
    resultTypes: ["violations"], preload: false, rules: { "target-size": { enabled: true } },
  });
  return violations.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html}`));
}"""

# Only a table may scroll sideways, in its own frame.
_SPILLING = """async () => {
  for (const _ of [1, 2, 3]) await new Promise(requestAnimationFrame);
  const page = document.documentElement;
  const spills = (element) => {
    const box = element.getBoundingClientRect();
    if (!box.width || !element.checkVisibility()) return false;
    const overfull = element.clientWidth && element.scrollWidth > element.clientWidth + 1;
    return box.left < -1 || box.right > page.clientWidth + 1
      || (overfull && !element.matches("input, select, .table-frame, svg *"));
  };
  return [page, ...document.querySelectorAll("body *:not(table, table *, .unseen, option)")]
    .filter(spills).map((element) => element.outerHTML.slice(0, 120));
}"""


async def accessibility_violations(device):
    """What axe-core finds, in light and in dark."""
    page, found = device.page, []
    if not await page.evaluate("Boolean(window.axe)"):
        await page.evaluate(AXE.read_text())
    for scheme in ("dark", "light"):
        await page.emulate_media(color_scheme=scheme)
        found += [f"{scheme}: {one}" for one in await page.evaluate(_AXE_VIOLATIONS)]
    return found


async def layout_faults(device):
    """What spills from its box or from the page at 320 px, with usual and with 200 % text."""
    page, size, found = device.page, device.page.viewport_size, []
    await page.set_viewport_size({"width": 320, "height": 640})
    for scale in (2, 1):
        await device.scale_text(scale)
        found += [f"{scale}x text: {one}" for one in await page.evaluate(_SPILLING)]
    await page.set_viewport_size(size)
    return found
