export type Emit<Out> = (output: Out) => void;

/** A format's synchronous heart. Streams, whole-input functions and commands all drive one. */
export interface Core<In, Out> {
  /** Bytes are only lent: the caller may reuse the buffer once this returns. */
  write(input: In): void;
  end(): void;
  /** Output too large to emit at once, pulled after `end` as the consumer has room. */
  rest?(): Iterable<Out>;
  /** Called in place of `end` when the input breaks off for a reason outside the format. */
  abandon?(fault: InputFault): void;
}

export interface InputFault {
  code: 'BAD_COMPRESSION' | 'TRUNCATED';
  reason: string;
}

export type OpenCore<In, Out> = (emit: Emit<Out>) => Core<In, Out>;

/** The same core, but abandoned at its end if its input has broken off by then. */
export function endingIn<In, Out>(
  core: Core<In, Out>,
  faultOf: () => InputFault | undefined,
): Core<In, Out> {
  return {
    write: (input) => core.write(input),
    end() {
      const fault = faultOf();
      if (fault) core.abandon?.(fault);
      else core.end();
    },
    rest: () => core.rest?.() ?? [],
  };
}

/** Feeds one core's output straight into another, with no stream between them. */
export function chain<In, Middle, Out>(
  openFirst: OpenCore<In, Middle>,
  openSecond: OpenCore<Middle, Out>,
): OpenCore<In, Out> {
  return (emit) => {
    const second = openSecond(emit);
    const first = openFirst((middle) => {
      second.write(middle);
    });
    const finishSecond = (): void => {
      for (const middle of first.rest?.() ?? []) second.write(middle);
      second.end();
    };
    return {
      write: (input) => {
        first.write(input);
      },
      end: () => {
        first.end();
        finishSecond();
      },
      abandon: (fault) => {
        first.abandon?.(fault);
        finishSecond();
      },
      rest: () => second.rest?.() ?? [],
    };
  };
}
