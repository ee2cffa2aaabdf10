# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""The debugging page's commands, and the report in a real browser."""

import html
import json
import re
import unittest
from typing import Any

from tests import drivers
from tests.tools.case import ToolCase

# Works the page as a reader would, and leaves what it saw in the title.
VISITOR = """<script>
(async () => {
   const all = query => [...document.querySelectorAll(query)];
   const canvas = document.querySelector("canvas");
   const rows = all("tbody tr"), seen = {title: document.title};
   const settle = () => new Promise(done => setTimeout(done, 300));
   const pixel = (x, y) =>
      [...canvas.getContext("2d").getImageData(x, y, 1, 1).data].slice(0, 3);
   const hover = (x, y) => {
      const box = canvas.getBoundingClientRect();
      const scale = box.width / canvas.width;
      canvas.dispatchEvent(new PointerEvent("pointermove", {
         clientX: box.left + (x + 0.5) * scale,
         clientY: box.top + (y + 0.5) * scale}));
      return document.getElementById("probe").textContent;
   };

   await settle();
   seen.result = pixel(4, 3);
   seen.rows = rows.map(row => [...row.cells].map(cell => cell.textContent));
   for (const label of ["near", "NaN"]) {
      rows.find(row => row.cells[2].textContent === label).click();
      await settle();
      seen[label] = [pixel(4, 3), pixel(40, 3)];
   }
   seen.code = all("details[open] pre").map(code => code.textContent).join();
   for (const view of ["overdraw", "cost"]) {
      document.querySelector(`[data-view=${view}]`).click();
      await settle();
      seen[view] = [hover(4, 3), hover(40, 3)];
   }
   seen.foreign = all("img").length;
   document.title = JSON.stringify(seen);
})();
</script>"""


class Report(ToolCase):
    def visit(self) -> dict[str, Any]:
        self.output('vp870-replay', self.capture_scene(), '--report', 'r.html')
        page = self.read('r.html').decode()
        self.assertNotRegex(page, r'https?://|\b(src|href)=["\']')
        self.write('r.html', page.replace('</body>', VISITOR + '</body>'))
        document = self.output(
            *drivers.chromium(), '--disable-gpu', '--user-data-dir=profile',
            '--virtual-time-budget=20000', '--dump-dom',
            (self.directory / 'r.html').as_uri())
        title, = re.findall('<title>(.*?)</title>', document, re.DOTALL)
        seen: dict[str, Any] = json.loads(html.unescape(title))
        return seen

    def test_the_page_shows_the_frame(self) -> None:
        seen = self.visit()
        live = list(self.picture('live3.png')[3][12:15])
        self.assertEqual(seen['title'], 'scene.cap, frame 3')
        self.assertEqual(seen['result'], live)
        self.assertEqual(seen['near'], [[10, 20, 30], [0, 0, 153]])
        self.assertEqual(seen['NaN'], [live, [0, 0, 153]])
        self.assertIn('fsqrt', seen['code'])

        costs = [int(row[6].replace(',', '')) for row in seen['rows']]
        self.assertEqual(costs, sorted(costs, reverse=True))
        by_label = {row[2]: row for row in seen['rows']}
        self.assertEqual(by_label['near'][3:5], ['6', str(32 * 24)])
        self.assertEqual(by_label['cull'][4], '0')

        # The VPU may or may not drop the far draw before its program.
        self.assertRegex(seen['overdraw'][0], 'Pixel 4,3: [78] fragments')
        self.assertEqual(seen['overdraw'][1], 'Pixel 40,3: 0 fragments')
        self.assertRegex(seen['cost'][0], r'Pixel 4,3: [1-9]\d* instructions')

        self.assertTrue(any(label.startswith('</script><img src=x')
                            for label in by_label))
        self.assertEqual(seen['foreign'], 0)


def loosely(shown: str) -> str:
    """A pattern in which numbers may differ, and … stands for anything."""
    pattern = re.escape(' '.join(shown.split()))
    pattern = re.sub(r'0x[0-9a-f]+|[0-9a-f]{16}|\d+(\\\.\d+)?',
                     r'[0-9a-fx.]+', pattern)
    return re.sub(r'(\\ )?…(\\ )?', '.*', pattern)


class DebuggingPage(ToolCase):
    def test_the_commands_do_as_shown(self) -> None:
        (self.directory / 'build').symlink_to(drivers.BUILD)
        page = (drivers.ROOT / 'docs/debugging.md').read_text()
        sessions = ''.join(re.findall(r'```console\n(.*?)```', page, re.DOTALL))
        steps = re.split(r'^\$ (.*)\n', sessions, flags=re.MULTILINE)[1:]
        self.assertGreater(len(steps), 10)

        for command, shown in zip(steps[::2], steps[1::2]):
            text = ' '.join(self.output('sh', '-c', f'{command} 2>&1').split())
            self.assertRegex(text, f'^{loosely(shown)}$', command)

        x, y = map(int, re.findall(r'--pixel (\d+),(\d+)', sessions)[0])
        wrong = self.picture('wrong.png')
        self.assertEqual(self.picture('replayed.png'), wrong)
        self.assertEqual(wrong[y][3 * x:3 * x + 3], bytes(3))
        self.assertGreater(self.picture('right.png')[y][3 * x], 50)


if __name__ == '__main__':
    unittest.main()
