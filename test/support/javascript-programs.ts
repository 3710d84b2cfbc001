// Makes small programs from a grammar. `<kind>` stands for one of that kind's forms, and now and then for one of
// another kind, so that some programs throw. The first forms of a kind have no parts, and end the recursion.

const forms = (text) => text.trim().split(/\s*\n\s*| {2,}/);

const EXPRESSIONS = {
  number: forms(`
    n  m  0  1  2  -1  1.5  NaN  0x10  1_0
    (<number> + <number>)  (<number> - <string>)  (<number> * <any>)  (<number> % <number>)  ((<number>) ** 2)
    (<number> | <number>)  (<number> ^ 3)  (<number> << 1)  (- <any>)  (+ <string>)  (~<number>)  (n++)  (--m)
    (n += <number>)  (m %= <number>)  <array>.length  <string>.length  <array>.indexOf(<any>)  <array>.push(<any>)
    <array>.unshift(<any>, <any>)  <array>.findIndex(<callback>)  <array>.findLastIndex(<callback>)  <set>.size
    Number(<any>)  parseInt(<string>)  Math.max(<number>, <number>)  Math.floor(<number>)  <string>.indexOf(<string>)
    <string>.match(/b/)?.index`),
  string: forms(`
    s  ""  "a"  "b"  "a.b"  "10"  " Ab "  "length"
    (<string> + <any>)  \`\${<any>}-\${<any>}\`  (s += <string>)  (typeof <any>)  String(<any>)  <array>.join(<any>)
    <array>.join()  <string>.slice(<number>, <number>)  <string>.toUpperCase()  <string>.trim()  <string>.at(<number>)
    <string>.padStart(<number>, <string>)  <string>.repeat(<number>)  <string>.concat(<any>)  <string>[<number>]
    <string>.replace(<string>, <string>)  <string>.replaceAll(<string>, "$&$&")  <string>.replace(/(a)|b/g, <callback>)
    <string>.replaceAll(/a/, "")  <string>.match(/(?<x>a)/)?.groups.x  (<number>).toString(2)  (<number>).toFixed(1)
    JSON.stringify(<any>)  JSON.stringify(<any>, null, 1)  ((texts, x) => texts.join(x))\`a\${<any>}b\``),
  boolean: forms(`
    true  false
    !<any>  (<any> === <any>)  (<any> == <any>)  (<any> != <any>)  (<number> < <number>)  (<string> >= <string>)
    (<string> in <object>)  (<number> in <array>)  Object.hasOwn(<object>, <string>)  <object>.hasOwnProperty("a")
    <array>.includes(<any>)  <array>.some(<callback>)  <array>.every(<callback>)  Array.isArray(<any>)  Boolean(<any>)
    <set>.has(<any>)  <set>.delete(<any>)  (delete <object>.a)  (delete <array>[<number>])  /a/.test(<any>)
    <string>.startsWith(<string>)  <string>.includes(<any>)  Number.isInteger(<any>)`),
  array: forms(`
    a  b  []  [3,1,2]  [1,,2]  ["b",undefined,"a",null]  [[1,2],,[3,[,4]]]
    [<any>, <any>]  [...<array>, <any>]  [, <any>, ,]  [...<string>]  [...<set>]  [...<map>]  Array(<number>)
    Array.from(<any>)  Array.from({ length: <number> }, (_, i) => i)  Array.from(<array>, (x) => [x])  Array.of(<any>)
    <array>.map(<callback>)  <array>.filter(<callback>)  <array>.flatMap(<callback>)  <array>.flat(<any>)  <array>.flat()
    <array>.concat(<any>, <array>)  <array>.slice(<number>)  <array>.splice(<number>, <any>, <any>)  <array>.splice()
    <array>.splice(<number>)  <array>.fill(<any>, <number>)  <array>.reverse()  <array>.toReversed()  <array>.sort()
    <array>.toSorted()  <array>.sort((x, y) => y - x)  [...<array>.entries()]  [...<array>.keys()]  [...<map>.values()]
    Object.keys(<any>)  Object.values(<object>)  Object.entries(<any>)  <string>.split(<any>)  <string>.split(/a|(b)/, 3)
    Object.freeze(<array>)  Object.seal(<array>)  [].concat.apply([], <array>)  [].slice.call(<array>, 1)
    ((...all) => all)(...<array>)  (function () { return [...arguments]; })(<any>)`),
  object: forms(`
    o  p  ({})  ({b:1,2:2,a:3,1:4})
    ({ a: <any>, b: <any> })  ({ ...<any>, a: <any> })  ({ [<string>]: <any>, s, n })  ({ a: <array>, ...<object> })
    ({ a() { return this.b; }, b: <any> })  ({ get a() { return n++; } })  ({ toString: () => <string> })
    Object.assign(<object>, <any>)  Object.fromEntries(<map>)  Object.fromEntries(<array>)  Object.freeze(<object>)
    Object.seal(<object>)  new (function (x) { this.a = x; })(<any>)  new Error(<string>)  ({ __proto__: <object> })`),
  set: forms(`
    set  new~Set()
    new Set(<array>)  new Set(<string>)  <set>.add(<any>)  Set()`),
  map: forms(`
    map  new~Map([["a",1]])
    new Map(Object.entries(<object>))  new Map(<array>)  <map>.set(<any>, <any>)`),
  callback: forms(`
    f  ((x)=>x)  ((x,i)=>i)  Boolean  String  ((x)=>[x,,x])  ((x)=>a.pop())  ((x)=>x.length)
    ((x) => <any>)  ((x = <any>) => x)  (({ a }) => a)  (([x]) => x)  (function (x) { <statement> return x; })
    <callback>.bind(null, <any>)  new (<callback>)()`),
  other: forms(`
    null  undefined  v  process.env.SET  process.env.UNSET
    (<any> && <any>)  (<any> || <any>)  (<any> ?? <any>)  (<any> ? <any> : <any>)  (<any>, <any>)  (void <any>)
    (v ||= <any>)  (v &&= <any>)  (o.a ??= <any>)  (v = <any>)  <object>.a  <object>[<string>]  <any>?.a?.b  (<any>?.a).b
    <array>[<number>]  <array>.at(<number>)  <array>.pop()  <array>.shift()  <array>.find(<callback>)  <map>.get(<any>)
    <array>.findLast(<callback>)  <array>.reduce((all, x) => all + x)  <array>.reduce((all, x) => [x, all], <any>)
    <callback>(<any>)  <callback>.call(<any>, <any>)  <callback>.apply(null, <array>)  <object>.a?.()  JSON.parse(<string>)
    (0, <array>.map)(f)  (0, <string>.trim)()  <array>.values().length  (function () { return typeof this; })()  later  hoisted`),
};

const STATEMENTS = forms(`
  n++;  a.push(n);
  v = <any>;  a = <array>;  s = <string>;  n = <number>;  o = <object>;  <any>;  log.push(<any>);  log.push(<any>);
  b = <array>;  stray = <any>;  <object>.a = <any>;  <object>[<string>] = <any>;  <array>[<number>] = <any>;
  <array>.length = <number>;  <array>.tag = <any>;  <string>.a = 1;  <array>.forEach(<callback>);  var hoisted = <any>;
  [v, , n = <number>, ...a] = <array>;  ({ a: v, b: o.c = <any>, ...o } = <any>);  [o.a, [s]] = [<any>, <array>];
  { const { a: x = <any>, ...others } = <object>; log.push(x, others); }  { let n = <number>; <statement> }
  { <statement> const s = <string>; }  { const m = 1; <statement> }  { function inner() { return n; } } log.push(typeof inner);
  if (<any>) { <statement> } else { <statement> }  if (<boolean>) { <statement> }
  if (process.env.SET) { <statement> }  if (process.env.UNSET) { <statement> } else { <statement> }
  for (const x of <array>) { if (++fuel > 30) break; log.push(x); <statement> }
  for (const x of <set>) { if (++fuel > 30) break; log.push(x); set.add(fuel % 4); }
  for (const [key, x] of <map>) { if (<boolean>) continue; log.push(key, x); }
  for (const key in <any>) { log.push(key); delete p.b; }  for (item of <array>) v = item;
  for (let i = 0; i < 2; i++) { f = () => i; <statement> }  for (const i = 0; i < 2; i++) v = i;
  outer: for (const x of [1, 2]) { for (const y of [1, 2]) { if (<boolean>) continue outer; log.push(x * y); } }
  do { <statement> } while (++fuel < 2);  <map>.forEach((x, key) => log.push([key, x]));
  switch (<any>) { case 1: log.push(1); case "a": <statement> break; default: log.push(2); case 2: log.push(3); }
  try { <statement> } catch (error) { caught++; log.push(error?.name, error instanceof TypeError); }
  try { <statement> } finally { log.push(0); }  if (<boolean>) throw new RangeError("x");
  f = (function () { try { return <callback>; } finally { n++; } })();  (function () { "use strict"; <statement> })();
  new (class { constructor() { a.push(1); n++; } })();  let twice; <statement>  ((s) => { <statement> })();  if (<boolean>) { <statement> let n; }`);

const ASYNC_STATEMENTS = forms(`
  v = await <any>;  a = await Promise.all(<array>.map(async (x) => [x, n++]));  v = <callback>; v = await Promise.resolve(<any>).then(v);
  v = <callback>; v = await Promise.reject(1).catch(v).finally(() => n++);  v = await new Promise((done) => done(<any>));
  for await (const x of <array>) { if (++fuel > 30) break; log.push(x); }  await (async () => { await 0; <statement> })();
  { const list = []; [1, 2].forEach(async (x) => { await 0; list.push(x); }); log.push([...list]); }
  v = await Promise.allSettled([<any>, Promise.reject(1)]);`);

const START = `let n = 1, m = 2, s = "ab", v, fuel = 0, a = [1, , 3], o = { a: 1 }, f = (x) => [x];
const b = ["x"], p = { a: [], b: 2 }, set = new Set([1]), map = new Map([[1, 2]]), log = [];`;

/** The text of a module that exports an async function. `random` gives a number from 0 up to 1. */
export function program(random) {
  const pick = (list) => list[Math.floor(random() * list.length)];
  function expand(kind, depth) {
    const isOther = kind === "any" || (kind !== "statement" && random() < 0.02);
    const all =
      kind === "statement"
        ? STATEMENTS
        : EXPRESSIONS[isOther ? pick([...Object.keys(EXPRESSIONS), "other"]) : kind];
    const isLeaf = depth <= 0 || (kind !== "statement" && random() < 0.3);
    const text = fill(pick(isLeaf ? all.filter((form) => !/<\w+>/.test(form)) : all), depth - 1);
    return kind === "statement" || (/^[\w"]+$/.test(text) && !/^\d/.test(text)) ? text : `(${text})`;
  }
  const fill = (form, depth) =>
    form.replace("new~", "new ").replace(/<([a-z]{3,})>/g, (_, kind) => expand(kind, depth));
  const statements = [1, 2, 3]
    .map(() => (random() < 0.1 ? fill(pick(ASYNC_STATEMENTS), 2) : expand("statement", 3)))
    .map((text) =>
      random() < 0.6 ? `try { ${text} } catch (error) { caught++; log.push(error.name); }` : text,
    );
  return `${pick(["", '"use strict";'])} let caught = 0; exports.caught = () => caught;
exports.run = async () => {
${START}
${statements.join("\n")}
let later;
return { n, m, s, v, a, b, o, p, set, map, log };
};`;
}
