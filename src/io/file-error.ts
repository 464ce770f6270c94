import { InputError } from "../numerics/errors.js";

/** The place of an error about no part in particular; `readData` puts the path in its stead. */
export const WHOLE_FILE = "the file";

const EXPLANATIONS: Readonly<Record<string, readonly [string, string]>> = {
  ENOENT: ["There is no such file or folder.", "Check the path."],
  ENOTDIR: ["Part of the path is a file, not a folder.", "Check the path."],
  EISDIR: ["This is a folder.", "Give the path of a file."],
  EACCES: ["Permission was denied.", "Check the permissions of the file and its folder."],
  EPERM: ["Permission was denied.", "Close any program that has it open, and check permissions."],
  EBUSY: ["Another program is using it.", "Close that program."],
  EROFS: ["The disk is read-only.", "Choose another folder."],
  ENOSPC: ["The disk is full.", "Free some space or choose another folder."],
  ELOOP: ["Its symbolic links form a loop.", "Check the path."],
  ENAMETOOLONG: ["The name is too long.", "Choose a shorter one."],
};

/** A file-system error that the user can put right, in plain words; anything else as it is. */
export function fileError(path: string, thrown: unknown): unknown {
  const explanation = EXPLANATIONS[(thrown as NodeJS.ErrnoException | undefined)?.code ?? ""];
  return explanation ? new InputError(path, ...explanation) : thrown;
}
