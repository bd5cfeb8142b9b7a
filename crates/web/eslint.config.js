import js from "@eslint/js";

// The type checker already knows which names exist, in the browser and in Node.js.
export default [js.configs.recommended, { rules: { "no-undef": "off" } }];
