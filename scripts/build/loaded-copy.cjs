const path = require("node:path");

/**
 * The package `name`, if this process has already loaded a version that `^version` allows. It loads no code.
 * This file is published with the vendor files.
 */
module.exports = function loadedCopy(name, main, version) {
  const ending = path.join(path.sep, "node_modules", name, main);
  const isCompatible = (found) =>
    parseInt(found) === parseInt(version) && found.localeCompare(version, "en", { numeric: true }) >= 0;
  const file = Object.keys(require.cache).find(
    (file) =>
      file.endsWith(ending) &&
      require.cache[file].loaded &&
      isCompatible(require(`${file.slice(0, -main.length)}package.json`).version),
  );
  return file && require.cache[file].exports;
};
