import js from "@eslint/js";
import globals from "globals";

const MARKUP = "Names from the user's files must stay text; use textContent.";

export default [
  js.configs.recommended,
  { rules: { eqeqeq: "error", "no-eval": "error", "no-var": "error", "prefer-const": "error" } },
  { files: ["tests/page/*.js"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ["crates/**/*.js"],
    languageOptions: { globals: globals.browser },
    rules: {
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({ property, message: MARKUP })),
      ],
      "no-restricted-syntax": [
        "error",
        {
          selector: "ImportDeclaration:not([specifiers.0.type='ImportSpecifier']), ExportDefaultDeclaration",
          message: "The modules are joined by dropping `import` lines and the word `export`; use named ones.",
        },
      ],
    },
  },
];
