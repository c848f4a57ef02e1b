// ESLint keeps its configs, engines and decisions private. They show in the calls that it makes.
import { wrap } from "../../../hooks/wrap";

type Wrapper = Parameters<typeof wrap>[2];

/** Has `wrapper` stand in for a method while `action` runs. */
export async function intercepting<T>(
  prototype: object,
  method: string,
  wrapper: Wrapper,
  action: () => T,
): Promise<Awaited<T>> {
  const before = Object.getOwnPropertyDescriptor(prototype, method);
  let isActive = true;
  wrap(prototype, method, (call, args, self) =>
    isActive ? wrapper(call, args, self) : call(...args),
  );
  const own: unknown = Reflect.get(prototype, method);
  try {
    return await action();
  } finally {
    isActive = false;
    // A plugin that has loaded meanwhile may have wrapped the method in its turn.
    if (Reflect.get(prototype, method) === own) {
      if (before) Object.defineProperty(prototype, method, before);
      else Reflect.deleteProperty(prototype, method);
    }
  }
}
