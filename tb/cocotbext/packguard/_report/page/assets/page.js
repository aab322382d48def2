// The page around the plots: drawing them when they are opened, the filter, and the keyboard.

const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const PRINT_WIDTH = 700;

function drawOnce(holder) {
  const closed = holder.closest("details:not([open])");
  if (closed || holder.hidden || holder.querySelector(".plot")) return;
  const { plot, curve } = holder.dataset;
  if (curve) drawCurve(holder, DATA[curve]);
  else drawRun(holder, DATA[plot]);
}

function addCopyButton(box) {
  if (box.querySelector("button")) return;
  const button = box.appendChild(element("button", "", "Copy"));
  button.onclick = async () => {
    getSelection().selectAllChildren(box.firstChild);
    // Without a clipboard, as over plain HTTP, the selection is still there to be copied.
    await navigator.clipboard?.writeText(box.firstChild.textContent).then(
      () => (button.textContent = "Copied"), () => {});
  };
}

function reveal(within) {
  if (within.matches("[data-plot]")) drawOnce(within);
  all("details[open][data-plot], div[data-plot], [data-curve]", within).forEach(drawOnce);
  const boxes = within.matches(".run") ? ".command" : ".run[open] .command";
  all(boxes, within).forEach(addCopyButton);
  VIEWS.forEach((view) => view.resize(view.printWidth));
}

// The filter lives in the address, as #scenarios?clause=...&part=..., so that Back undoes it.
function addFilter(section) {
  const search = Object.assign(element("input"), { type: "search", placeholder: "name or title" });
  const onlyBad = Object.assign(element("input"), { type: "checkbox" });
  const status = element("output"), about = element("div");
  const clear = Object.assign(element("a", "", "Show all"), { href: "#scenarios" });
  const bar = element("p", "filter",
    element("label", "", "Find ", search), element("label", "", onlyBad, " failures only"),
    status, clear);
  section.firstChild.after(bar, about);
  const groups = all(".part", section).map((group) => (
    { group, runs: all(".run", group), wasOpen: group.open }));
  let chosen = new URLSearchParams();

  function apply() {
    const clause = chosen.get("clause"), part = chosen.get("part");
    const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
    const filtering = Boolean(clause || part || words.length || onlyBad.checked);
    const takes = ({ dataset, firstChild }) =>
      (!clause || (dataset.clauses ?? "").split(" ").includes(clause)) &&
      (!onlyBad.checked || ["failed", "error"].includes(dataset.state)) &&
      words.every((word) => firstChild.textContent.toLowerCase().includes(word));
    let count = 0;
    for (const { group, runs, wasOpen } of groups) {
      const inPart = !part || group.dataset.part === part;
      const shown = runs.filter((run) => !(run.hidden = !(inPart && takes(run)))).length;
      group.hidden = !shown;
      group.open = filtering ? shown > 0 : wasOpen;
      count += shown;
    }
    const scope = [clause && ` for ${clause}`, part && ` on ${part}`].filter(Boolean).join("");
    status.value = filtering ? `${count || "No"} scenario${count === 1 ? "" : "s"}${scope}` : "";
    clear.hidden = !filtering;
    section.classList.toggle("filtered", filtering);
    const description = all(".clause[hidden]").find((each) => each.dataset.clause === clause);
    about.replaceChildren(...(description ? [description.cloneNode(true)] : []));
    if (description) about.firstChild.hidden = false;
  }

  function follow() {
    const [anchor, query] = location.hash.split("?");
    if (anchor !== "#scenarios" && !chosen.size) return;
    chosen = new URLSearchParams(query);
    search.value = "";
    onlyBad.checked = chosen.get("show") === "bad";
    apply();
    if (anchor !== "#scenarios") return;
    section.scrollIntoView();
    const first = section.querySelector(".part:not([hidden]) > .run:not([hidden]) > summary");
    first?.focus({ preventScroll: true });
  }

  clear.hidden = true;
  clear.onclick = () => location.hash === "#scenarios" && follow();
  search.oninput = onlyBad.onchange = apply;
  addEventListener("hashchange", follow);
  follow();
}

// The plan is one stop for Tab, and the arrow keys move within it.
function addArrowKeys(table) {
  const links = all("tbody a", table);
  let current = links[0];
  for (const link of links) link.tabIndex = link === current ? 0 : -1;
  table.addEventListener("focusin", ({ target }) => {
    current.tabIndex = -1;
    (current = target).tabIndex = 0;
  });
  table.addEventListener("keydown", (event) => {
    const ways = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
    if (!ways[event.key] || event.altKey) return;
    event.preventDefault();
    const [down, right] = ways[event.key];
    let cell = current.parentElement;
    do cell = table.rows[cell.parentElement.rowIndex + down]?.cells[cell.cellIndex + right];
    while (cell && !cell.querySelector("a"));
    cell?.querySelector("a").focus();
  });
}

document.addEventListener("toggle", ({ target }) => target.open && reveal(target), true);
addEventListener("resize", () => VIEWS.forEach((view) => view.resize(view.printWidth)));
addEventListener("beforeprint", () => VIEWS.forEach((view) => view.resize(PRINT_WIDTH)));
addEventListener("afterprint", () => VIEWS.forEach((view) => view.resize()));
all("#scenarios").filter((section) => all(".run", section).length > 1).forEach(addFilter);
all("table.plan").forEach(addArrowKeys);
reveal(document.body);
