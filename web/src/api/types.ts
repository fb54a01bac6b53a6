// Short names for the API's shapes.
import type { components } from "#openapi";

import type { Result } from "./operations";

export type Schemas = components["schemas"];

export type Analysis = Schemas["Analysis"];
export type CardPrint = Schemas["CardPrint"];
export type Finding = Schemas["Finding"];
export type GalleryVase = Schemas["GalleryVase"];
export type Generator = Schemas["Generator"];
export type HistoryEntry = Schemas["HistoryEntry"];
export type Job = Schemas["Job"];
export type JobObject = Schemas["JobObject"];
export type LibraryFile = Schemas["File"];
export type Link = Schemas["Link"];
export type Macro = Schemas["Macro"];
export type Outline = Schemas["Outline"];
export type Port = Schemas["Port"];
export type Preset = Schemas["Preset"];
export type Preview = Schemas["Preview"];
export type Printer = Schemas["Printer"];
export type Recipe = Schemas["Recipe"];
export type Recovery = Schemas["Recovery"];
export type Sample = Schemas["Sample"];
export type Setting = Schemas["Setting"];
export type SlicePreset = Schemas["SlicePreset"];
export type Statistics = Schemas["Statistics"];
export type Temperatures = Schemas["Temperatures"];
export type TerminalLine = Schemas["TerminalLine"];
export type User = Schemas["Identity"];
export type Webhook = Schemas["Webhook"];

export type Parameter = Recipe["parameters"][number];
export type ProfilePoint = Outline["profile"][number];
export type Queue = Result<"queue.list">;
export type Role = User["role"];
export type Totals = Omit<Statistics, "printers">;
export type Turn = Outline["turns"][number];

/** From the least to the most that one may do. */
export const ROLES: readonly Role[] = ["viewer", "operator", "admin"];
