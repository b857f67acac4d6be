// Prints the JSON Schema of scenario files: `npm run schema` stores it.
import { jsonSchema } from "../src/study/scenario/schema.js";

console.log(JSON.stringify(jsonSchema()));
