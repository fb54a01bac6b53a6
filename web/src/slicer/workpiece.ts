import type { ChosenFile } from "../jobs/chosenFiles";
import { Store } from "../ui/store";

/** The slicer's files. They outlast its screen, and a new job's dialog hands its own over here. */
export const slicerFiles = new Store<ChosenFile[]>([]);
