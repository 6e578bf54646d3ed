// Your password and API tokens, and for an admin the users.

import { list, may, send, session } from "../lib/api.js";
import { el } from "../lib/dom.js";
import { action } from "../lib/signals.js";
import { DATE, local } from "../lib/time.js";
import { button, card, doubtLine, keyed, table } from "../parts/basics.js";
import { ask, field, input, passwordInput, select, tell } from "../parts/forms.js";

const ROLES = [
  ["viewer", "Viewer: reads everything"],
  ["operator", "Operator: also handles alerts, readings and flags"],
  ["admin", "Admin: also calibrations and users"],
];
const LIVES = [
  [30, "30 days"],
  [365, "A year"],
  ["", "Until it is revoked"],
];
const PASSWORD_HINT = "At least 12 characters. A few unrelated words make a good one.";

export async function load() {
  const [tokens, users] = await Promise.all([list("tokens"), may("admin") && list("users")]);
  return { tokens, users };
}

function changePassword() {
  const fields = [
    field("Present password", passwordInput("password", "current-password")),
    field("New password", passwordInput("new_password", "new-password"), PASSWORD_HINT),
  ];
  ask("Change your password", fields, "Change", (given) =>
    send("PUT", "session/password", given).then(() => "Changed. Your other sessions have ended."),
  );
}

function addToken() {
  const fields = [
    field("What it is for", input("label", { required: true, maxlength: 100 })),
    field(
      "Role",
      select(
        "role",
        ROLES.filter(([role]) => may(role)),
      ),
    ),
    field("Lasts", select("days", LIVES, 365)),
  ];
  ask("New API token", fields, "Make token", async ({ label, role, days }) => {
    const { secret } = await send("POST", "tokens", { label, role, days: Number(days) || null });
    setTimeout(() =>
      tell(
        "Copy the token now",
        el("p", "It will not be shown again. Send it as ", el("code", "Authorization: Bearer …")),
        el("p.secret", secret),
      ),
    );
  });
}

function addUser() {
  const fields = [
    !session.sign_in && doubtLine("Once there is a user, everyone must sign in."),
    field("Name", input("name", { required: true, maxlength: 64, autocapitalize: "none" })),
    field("Role", select("role", ROLES, session.sign_in ? "viewer" : "admin")),
    field("Password", passwordInput("password", "new-password"), PASSWORD_HINT),
  ];
  ask("Add a user", fields, "Add", (given) =>
    send("POST", "users", given).then(({ name }) => `Added ${name}.`),
  );
}

function changeUser({ name, role }) {
  const password = Object.assign(passwordInput("password", "new-password"), { required: false });
  const fields = [
    field("Role", select("role", ROLES, role)),
    field("New password", password, "Leave it empty to keep theirs."),
  ];
  ask(`Change ${name}`, fields, "Change", (given) =>
    send("PATCH", `users/${name}`, { ...given, password: given.password || null }).then(
      () => `Changed ${name}.`,
    ),
  );
}

const confirmed = (title, text, label, path) => () =>
  ask(title, el("p", text), label, () => send("DELETE", path).then(() => "Done."));

function tokenRow({ id, label, user, role, expires }) {
  const revoke = confirmed(
    `Revoke ${label}`,
    "Whatever uses this token will stop working.",
    "Revoke",
    `tokens/${id}`,
  );
  return keyed(id, [
    label,
    user,
    role,
    expires ? local(expires, undefined, DATE) : "never",
    button("Revoke", revoke),
  ]);
}

function userRow(user) {
  const remove = confirmed(
    `Remove ${user.name}`,
    "Their sessions and tokens end. What they did keeps their name.",
    "Remove",
    `users/${user.name}`,
  );
  const buttons =
    user.name === session.name
      ? el("span.soft", "You")
      : el(
          "div.row",
          button("Change", () => changeUser(user)),
          button("Remove", remove),
        );
  return keyed(user.name, [
    el("strong", user.name),
    user.role,
    local(user.added, undefined, DATE),
    buttons,
  ]);
}

export function render({ tokens, users }) {
  const signOut = action(() => send("DELETE", "session").then(() => "Signed out."));
  const who = session.sign_in
    ? `Signed in as ${session.name}, with the role ${session.role}.`
    : "This host has no users and answers only on its own computer, so nobody signs in.";
  const content = [
    el(
      "header.heading",
      el("div", el("h1", "Account"), el("p.soft", who)),
      session.sign_in &&
        el("div.row", button("Change password", changePassword), button("Sign out", signOut)),
    ),
    session.sign_in &&
      card(
        ["API tokens", button("New token", addToken)],
        table(["For", "User", "Role", "Expires", ""], tokens.map(tokenRow)),
      ),
    users &&
      card(
        ["Users", button("Add a user", addUser)],
        table(["Name", "Role", "Added", ""], users.map(userRow)),
      ),
  ];
  return { title: "Account", content };
}
