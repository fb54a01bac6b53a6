import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

export default typescript.config(
    { ignores: ["build/", "build-*/", "web/openapi.d.ts"] },
    js.configs.recommended,
    {
        files: ["**/*.js"],
        languageOptions: { globals: globals.node },
    },
    {
        // Some of its functions run in the page.
        files: ["tests/e2e/web/*.js", "tests/support/browser.js", "tests/bench/page.js"],
        languageOptions: { globals: globals.browser },
    },
    {
        files: ["web/src/**/*.{ts,tsx}"],
        extends: [typescript.configs.strictTypeChecked],
        languageOptions: { parserOptions: { projectService: true } },
        rules: {
            "@typescript-eslint/explicit-function-return-type": [
                "error",
                { allowExpressions: true },
            ],
            "@typescript-eslint/no-confusing-void-expression": [
                "error",
                { ignoreArrowShorthand: true },
            ],
            "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
        },
    },
    { rules: { curly: "error", eqeqeq: "error" } },
);
