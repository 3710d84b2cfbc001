export const STYLE = `
:root {
  color-scheme: light dark;
  --page: #fff; --text: #1c2330; --muted: #566173; --line: #d8dde6; --panel: #f4f6f9;
  --link: #0b57c2; --held: #146c36; --error: #b3261e; --warning: #855400; --alert: #fdeceb;
  --bar: 2.75rem;
  scroll-padding-top: calc(var(--bar) + 2.5rem);
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #12161d; --text: #e4e8ef; --muted: #a0aabb; --line: #323a48; --panel: #1b212b;
    --link: #8ab8ff; --held: #6fd394; --error: #ff938b; --warning: #f0c05a; --alert: #3a1d1d;
  }
}
* { box-sizing: border-box; }
[hidden] { display: none !important; }
body { margin: 0 auto; padding: 1.5rem; max-width: 72rem; background: var(--page); color: var(--text); font: 15px/1.5 system-ui, sans-serif; overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 1.6rem; line-height: 1.25; }
h2 { margin: 1.75rem 0 .5rem; font-size: 1.2rem; }
h3 { margin: 1.25rem 0 .25rem; font-size: 1rem; }
p { margin: .4rem 0; }
a { color: var(--link); }
nav { position: sticky; top: 0; z-index: 2; display: flex; gap: 1.25rem; height: var(--bar); border-bottom: 1px solid var(--line); background: var(--page); }
nav a { display: flex; align-items: center; }
code, pre { font: .9em/1.5 ui-monospace, monospace; }
pre code { font: inherit; }
pre { margin: .25rem 0 0; padding: .35rem .6rem; background: var(--panel); border-radius: 4px; white-space: pre-wrap; }
mark { background: none; color: inherit; font-weight: 700; text-decoration: underline wavy var(--level); text-underline-offset: 3px; }
:focus-visible { outline: 2px solid var(--link); outline-offset: 2px; }
.controls { display: flex; flex-wrap: wrap; gap: .5rem 1rem; align-items: center; margin: .6rem 0; }
label { display: flex; gap: .5rem; align-items: center; max-width: 100%; white-space: nowrap; }
input, select { min-width: 0; height: 2.25rem; padding: 0 .5rem; border: 1px solid var(--muted); border-radius: 4px; background: var(--page); color: inherit; font: inherit; }
.wide { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; }
th, td { padding: .3rem .6rem; border-bottom: 1px solid var(--line); text-align: left; vertical-align: top; }
div:not(.wide) > table > thead th { position: sticky; top: var(--bar); }
thead th { background: var(--panel); vertical-align: bottom; }
tbody th { min-width: 10rem; width: 100%; font-weight: 400; }
td, th + th { text-align: center; white-space: nowrap; }
td:has(.mismatch) { background: var(--alert); }
summary { cursor: pointer; }
summary span { white-space: nowrap; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: .2rem .8rem; margin: .4rem 0 .4rem 1rem; }
dt, .muted { color: var(--muted); }
dd { margin: 0; }
.legend { display: flex; flex-wrap: wrap; gap: 0 1.25rem; margin: .5rem 0; padding: 0; list-style: none; color: var(--muted); }
.held { color: var(--held); font-weight: 700; }
.mismatch { color: var(--error); font-weight: 700; }
.finding { margin: 1rem 0; padding-left: .75rem; border-left: 3px solid var(--level); }
.overview { margin: .75rem 0; padding: 0; list-style: none; }
.overview strong { display: inline-block; min-width: 6.5rem; }
.overview a { display: inline-block; min-width: 11rem; }
.overview strong, .finding strong, p.warning { color: var(--level); }
.finding a { white-space: nowrap; }
.error { --level: var(--error); }
.warning { --level: var(--warning); }
.rule:target h3 { color: var(--link); }
@media (max-width: 48rem) {
  body { padding: 1rem .75rem; font-size: 16px; }
  label, label > * { flex: 1 1 100%; }
  th, td { padding: .4rem .2rem; font-size: .875rem; }
  th + th span { writing-mode: vertical-rl; rotate: 180deg; }
  pre { font-size: .8rem; }
  dl { display: block; margin-left: 0; }
}
`;

export const SCRIPT = `
function filter(section) {
  const words = section.querySelector("input").value.toLowerCase().split(/\\s+/);
  const wanted = [...section.querySelectorAll("select")].map(({ value }) => value).filter(Boolean);
  const items = [...section.querySelectorAll("[data-text]")];
  for (const item of items) {
    const tags = item.dataset.tags.split(" ");
    item.hidden = !wanted.every((tag) => tags.includes(tag)) || !words.every((word) => item.dataset.text.includes(word));
  }
  for (const group of section.querySelectorAll(".finding")) group.hidden = !group.querySelector("[data-text]:not([hidden])");
  section.querySelector("[role=status]").textContent = items.filter(({ hidden }) => !hidden).length + " of " + items.length + " shown";
}
for (const controls of document.querySelectorAll(".controls")) {
  const update = () => filter(controls.closest("section"));
  controls.addEventListener("input", update);
  // Going back restores the controls only after this script has run.
  addEventListener("pageshow", update);
  update();
}
`;
