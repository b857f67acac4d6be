import { markup } from "./markup.js";

export const STYLE = markup`<style>
.report { font: 16px/1.5 system-ui, sans-serif; max-width: 48rem; margin: auto; }
.table { overflow-x: auto; }
.left { text-align: left; }
.right { text-align: right; }
</style>`;
