import { expect, test } from 'vitest';
import { progressDetails } from '../../workflows/details.js';

test("a name stays text in the UI's Markdown", () => {
  const warnings = [{ code: 'drift', message: '[a](http://b) </script>\n# =cmd|`x`' }];
  expect(progressDetails({ step: 'report', label: 'Writing', warnings }).split('\n').at(-1)).toBe(
    '- \\[a\\]\\(http\\:\\/\\/b\\) \\<\\/script\\> \\# \\=cmd\\|\\`x\\`',
  );
});
