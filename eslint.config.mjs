// npx eslint@9 sa_mst_core
// The scripts are joined as they are, so a name declared at the top of one is known in the others.
import { readFileSync, readdirSync } from "node:fs";

const BROWSER = `AbortController Blob CustomEvent DecompressionStream Event IntersectionObserver
  MutationObserver ResizeObserver Response URL addEventListener atob cancelAnimationFrame clearTimeout
  console document getComputedStyle history localStorage location matchMedia navigator performance
  requestAnimationFrame setTimeout structuredClone window`.split(/\s+/);
const FAULTS = `array-callback-return constructor-super eqeqeq for-direction getter-return
  no-async-promise-executor no-const-assign no-constant-binary-expression no-constant-condition
  no-dupe-args no-dupe-class-members no-dupe-else-if no-dupe-keys no-duplicate-case no-empty no-eval
  no-fallthrough no-func-assign no-implied-eval no-invalid-regexp no-new-func no-self-assign
  no-self-compare no-sparse-arrays no-this-before-super no-undef no-unexpected-multiline
  no-unreachable no-unsafe-negation no-unsafe-optional-chaining no-useless-assignment
  no-useless-escape no-var prefer-const use-isnan valid-typeof`.split(/\s+/);

const root = new URL("sa_mst_core/", import.meta.url);
const shared = readdirSync(root, { recursive: true })
  .filter((name) => name.endsWith(".js"))
  .flatMap((name) => [...readFileSync(new URL(name, root), "utf8").matchAll(/^(?:async )?(?:const|class|function) (\w+)/gm)])
  .map((match) => match[1]);
const asText = (property) => ({ property, message: "Users' words stay text: use textContent." });

export default [
  {
    files: ["sa_mst_core/**/*.js"],
    languageOptions: {
      sourceType: "script",
      globals: Object.fromEntries([...BROWSER, ...shared].map((name) => [name, "readonly"])),
    },
    rules: {
      ...Object.fromEntries(FAULTS.map((rule) => [rule, "error"])),
      "no-unused-vars": ["error", { vars: "local" }],
      "no-restricted-properties": ["error", ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map(asText)],
    },
  },
];
