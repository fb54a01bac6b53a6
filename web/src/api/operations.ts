// What each operation takes and gives. web/generate_types writes the declarations that this reads.
import type { operations, paths } from "#openapi";

type Json<T> = { content: { "application/json": T } };
/** `unknown` adds nothing to an intersection. */
type OrNothing<T> = [NonNullable<T>] extends [never] ? unknown : NonNullable<T>;
type BodyOf<Body> = Body extends Json<infer T> ? T : never;
type SuccessOf<Operation> = Operation extends { responses: infer Responses }
    ? Responses[Exclude<keyof Responses, "default">]
    : never;
type AnswerOf<Operation> = BodyOf<SuccessOf<Operation>>;

/** The socket gives a file a piece at a time. */
interface Piece {
    text?: string;
    base64?: string;
    type: string;
    nextOffset: number | null;
}
type IsFile<M extends Method> = SuccessOf<operations[M]> extends Json<unknown> ? false : true;

export type Method = keyof operations;

/** The id in its path, its query and its body, in one object. */
export type Params<M extends Method> = M extends Method
    ? object &
          OrNothing<operations[M]["parameters"]["path"]> &
          OrNothing<operations[M]["parameters"]["query"]> &
          OrNothing<BodyOf<operations[M]["requestBody"]>> &
          (IsFile<M> extends true ? { offset?: number } : unknown)
    : never;

/** The params may be left out if none of them is required. */
export type Arguments<M extends Method, Rest extends unknown[] = []> =
    object extends Params<M> ? [params?: Params<M>, ...Rest] : [params: Params<M>, ...Rest];

export type Result<M extends Method> = IsFile<M> extends true ? Piece : AnswerOf<operations[M]>;

export type Verb = "GET" | "POST" | "PATCH" | "DELETE";

/** A path with an id in it gives `unknown`. */
export type HttpResult<V extends Verb, Path extends string> = Path extends keyof paths
    ? AnswerOf<paths[Path][Lowercase<V>]>
    : unknown;
