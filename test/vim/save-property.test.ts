// Saves of files with random bytes, encodings, line ends and timings. The fix is known, so the
// file must be either just that, or as it was with a word on why.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Editor, FIX_ON_SAVE, inEachEditor } from "../support/editor";
import { createProject, flat } from "../support/project";
import { seeded } from "../support/random";
import { ROUNDS } from "../support/tiers";

const SAVES = ROUNDS * 56;
const utf8 = (text) => Buffer.from(text).toString("latin1");
const PLAIN = ["a", "b c", "%"];
const VALID = [...PLAIN, ...["à", "Р", "加", "😀", "é\u0301"].map(utf8)];
/** Bytes are held as Latin-1 here. */
const KINDS = {
  "UTF-8": VALID,
  "UTF-8 with a BOM": VALID,
  "UTF-8 with a stray byte": [...VALID, "\xa9", "\xff"],
  "UTF-8 that only Vim takes for it": [...VALID, "\xed\xa0\x80", "\xc1\x81", "\xf4\x90\x80\x80"],
  "Latin-1": [...PLAIN, "\xe9", "\xfc\xdf"],
  "Shift-JIS": [...PLAIN, "\x82\xa0", "\x8e\x9a"],
  "any bytes": [...PLAIN, ...Array.from({ length: 128 }, (_, n) => String.fromCharCode(128 + n))],
};
const ALWAYS_FIXED = /^(UTF-8|UTF-8 with a BOM|Latin-1)$/;
const TIMINGS = {
  "in time": "let b:ale_keg_save_wait = 60000 | silent write",
  late: "let b:ale_keg_save_wait = 0 | silent write",
  "late, into a hidden buffer": "let b:ale_keg_save_wait = 0 | silent write | enew",
  "late, as the buffer closes": "let b:ale_keg_save_wait = 0 | silent write | bwipeout",
};

inEachEditor((editor) => {
  test("a save changes no byte but those of its fix", async (t) => {
    const random = seeded(5);
    const project = createProject(t, {
      "eslint.config.js": flat({ semi: 2 }),
      ".prettierrc": { endOfLine: "auto" },
    });
    const vim = await Editor.open(project, editor, { vimrc: FIX_ON_SAVE });
    const seen = new Set();

    for (let round = 0; round < SAVES; round++) {
      const kind = Object.keys(KINDS)[round % 7];
      const timing = random.pick(Object.keys(TIMINGS));
      const some = () =>
        Array.from({ length: 1 + random.below(3) }, () => random.pick(KINDS[kind])).join("");
      const [comment, string, last, end] = [some(), some(), some(), random.pick(["\n", "\r\n"])];
      const bom = kind.includes("BOM") ? "\xef\xbb\xbf" : "";
      const typed = bom + [`// ${comment}`, `f( "${string}" )`, `g( 1 ) // ${last}`, ""].join(end);
      const fixed = bom + [`// ${comment}`, `f("${string}");`, `g(1); // ${last}`, ""].join(end);
      const name = `round${round}.js`;
      project.write(name, Buffer.from(typed, "latin1"));

      await vim.command(`silent edit ${name} | ${TIMINGS[timing]}`);
      const isTold = async () => (await vim.messages()).includes(name);
      await vim.until(async () => project.read(name, "latin1") !== typed || (await isTold()));
      await vim.untilFixed();
      const where = `seed ${random.seed}, round ${round}: ${kind}, ${timing}`;
      const wasHeld = !ALWAYS_FIXED.test(kind) && (await isTold());
      assert.equal(project.read(name, "latin1"), wasHeld ? typed : fixed, where);
      seen
        .add(timing)
        .add(
          wasHeld ? `held: ${/Read as/.test((await vim.messages()).split("\n").at(-1))}` : "fixed",
        );
    }
    assert.equal(seen.size, 7, [...seen].join());
  });
});
