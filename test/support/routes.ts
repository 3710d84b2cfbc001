import { listRoutes } from "../../src/endpoints/routes/inventory";
import { openProject } from "../../src/project/open";
import { configFile, HELD, project } from "./project";

export const PERMIT = `permit("${HELD}")`;
export const DROP = "async (req, res) => res.json(await Note.destroy({ where: { id: req.params.id } }))";

const SHARED = {
  ...configFile({ checks: [{ name: "permit", module: "src/permit.js", position: 0 }] }),
  "src/permit.js":
    "exports.permit = (right) => (req, res, next) => (req.user.permissions.includes(right) ? next() : res.sendStatus(403));",
  "src/login.js": `const { User } = require("./models");
module.exports = async (req, res, next) => {
  const user = await User.findByPk(req.session.userId);
  if (!user) return res.sendStatus(401);
  if (!user.isActive || user.mustChangePassword) return res.sendStatus(403);
  req.user = user;
  next();
};`,
};

export const IMPORTS = `const express = require("express");
const { permit } = require("./permit");
const login = require("./login");
const { Note } = require("./models");
const drop = ${DROP};`;

/** A module that exports a router with `lines`. */
export const router = (lines) =>
  `${IMPORTS}\nconst router = express.Router();\n${lines}\nmodule.exports = router;\n`;

/** A project with a check `permit` and a middleware `login` in `src/`. */
export const server = (files) => project({ ...SHARED, ...files });

export const routesOf = (files) => listRoutes(openProject(server(files))).routes;
