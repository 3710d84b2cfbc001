export const STYLE = `
:root {
  color-scheme: light dark;
  --page: #fff; --text: #1c2330; --muted: #566173; --line: #d8dde6; --panel: #f4f6f9;
  --link: #0b57c2; --held: #146c36; --error: #b3261e; --warning: #855400;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #12161d; --text: #e4e8ef; --muted: #a0aabb; --line: #323a48; --panel: #1b212b;
    --link: #8ab8ff; --held: #6fd394; --error: #ff938b; --warning: #f0c05a;
  }
}
* { box-sizing: border-box; }
body { margin: 0 auto; padding: 1.5rem; max-width: 72rem; background: var(--page); color: var(--text); font: 15px/1.5 system-ui, sans-serif; }
h1 { margin: 0; font-size: 1.6rem; }
h2 { margin: 2rem 0 .5rem; font-size: 1.2rem; }
h3 { margin: 1.25rem 0 .25rem; font-size: 1rem; }
p { margin: .4rem 0; }
a { color: var(--link); }
nav a { margin-right: 1rem; }
code, pre { font: .9em ui-monospace, monospace; overflow-wrap: anywhere; }
pre { margin: .25rem 0 0; padding: .4rem .6rem; background: var(--panel); border-radius: 4px; white-space: pre-wrap; }
mark { background: none; color: inherit; font-weight: 700; text-decoration: underline wavy; text-underline-offset: 3px; }
:focus-visible { outline: 2px solid var(--link); outline-offset: 2px; }
.controls { display: flex; flex-wrap: wrap; gap: .5rem 1rem; align-items: center; margin-bottom: .5rem; }
input, select { padding: .3rem .5rem; border: 1px solid var(--muted); border-radius: 4px; background: var(--page); color: inherit; font: inherit; }
table { width: 100%; border-collapse: collapse; }
th, td { padding: .3rem .6rem; border-bottom: 1px solid var(--line); text-align: left; vertical-align: top; }
thead th { position: sticky; top: 0; background: var(--panel); }
tbody th { font-weight: 400; }
#rights td, #rights thead th + th { text-align: center; }
summary { cursor: pointer; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: .2rem .8rem; margin: .4rem 0 .4rem 1rem; }
dt, .muted { color: var(--muted); }
dd { margin: 0; }
.held { color: var(--held); font-weight: 700; }
.finding { margin: .6rem 0; padding-left: .75rem; border-left: 3px solid var(--level); overflow-wrap: anywhere; }
.finding strong, p.warning { color: var(--level); }
.error { --level: var(--error); }
.warning { --level: var(--warning); }
@media (max-width: 48rem) { section { overflow-x: auto; } #rights tbody th { min-width: 18rem; } }
`;

export const SCRIPT = `
const [search, role, shown, unguarded] = ["search", "role", "shown", "unguarded"].map((id) => document.getElementById(id));
const rights = [...document.querySelectorAll("#rights tbody tr")];
function filter() {
  const words = search.value.toLowerCase().split(/\\s+/);
  for (const row of rights) {
    const isHeld = role.value === "" || row.dataset.holders.split(" ").includes(role.value);
    row.hidden = !isHeld || !words.every((word) => row.dataset.text.includes(word));
  }
  shown.textContent = rights.filter((row) => !row.hidden).length + " of " + rights.length + " shown";
  for (const row of document.querySelectorAll("#events tbody tr")) {
    row.hidden = unguarded.checked && row.dataset.checks !== "0";
  }
}
document.addEventListener("input", filter);
filter();
`;
