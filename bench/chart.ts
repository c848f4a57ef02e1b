// Bars of the medians. Each group has its own scale, since the times span three orders.
import { ROWS } from "./editing";
import { round } from "./samples";

const BARS = [
  { cell: 1, label: "keg", colour: "#1a7f37" },
  { cell: 2, label: "eslint_d + prettierd", colour: "#bf8700" },
  { cell: 4, label: "floor", colour: "#8c959f" },
];
const [COLUMN, LABEL, LONGEST, LINE, GROUP] = [420, 130, 210, 20, 96];

const text = (x, y, content, more = "") => `<text x="${x}" y="${y}" ${more}>${content}</text>`;

function group(cells, title, left, top) {
  const bars = BARS.map((bar) => ({ ...bar, value: parseFloat(cells[bar.cell]) }));
  const shown = bars.filter(({ value }) => !Number.isNaN(value));
  const scale = LONGEST / Math.max(...shown.map(({ value }) => value));
  return [
    text(left, top, title, 'font-weight="bold"'),
    ...shown.flatMap(({ label, colour, value }, index) => {
      const [x, y, width] = [left + LABEL, top + (index + 1) * LINE, Math.ceil(value * scale)];
      return [
        text(left, y, label),
        `<rect x="${x}" y="${y - 12}" width="${width}" height="15" fill="${colour}"/>`,
        text(x + width + 6, y, `${round(value)} ms`),
      ];
    }),
  ];
}

/** Takes the page that holds the tables. */
export function drawChart(page) {
  const groups = ["heavy", "plain"].flatMap((workload, column) => {
    const lines = page.slice(page.indexOf(`<!-- ${workload} -->`)).split("\n");
    return ROWS.flatMap(({ title }, index) => {
      const cells = (lines.find((line) => line.startsWith(`| ${title}`)) ?? "").slice(1).split("|");
      return group(
        cells,
        `${workload}: ${title.replaceAll("`", "")}`,
        16 + column * COLUMN,
        26 + index * GROUP,
      );
    });
  });
  const size = `width="${2 * COLUMN + 16}" height="${ROWS.length * GROUP}"`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="sans-serif" font-size="13">`,
    `<rect ${size} fill="white"/>`,
    ...groups,
    "</svg>\n",
  ].join("\n");
}
