import { Store } from "../../api/store";
import type { ChosenFile } from "../input-files/chosenFiles";

/** The slicer's files. They outlast its screen, and a new job's dialog hands its own over here. */
export const slicerFiles = new Store<ChosenFile[]>([]);
