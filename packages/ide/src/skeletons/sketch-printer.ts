import { blockLines, chainedLines, receiveLines } from './lines.js';
import { NoSketch, type Sketch, type SketchBranch } from './sketch.js';

/** Writes a sketch as source lines, for the endpoint that `endpoint` names. */
export function sketchLines(sketches: readonly Sketch[], endpoint: string): string[] {
  const inner = (body: readonly Sketch[]): string[] => sketchLines(body, endpoint);
  return sketches.flatMap((sketch) => {
    switch (sketch.kind) {
      case 'send':
        return `send ${endpoint}[${sketch.peer}] ${sketch.message};`;
      case 'receive':
        return receiveLines(
          `${endpoint}[${sketch.peer}]`,
          sketch.branches.map(({ pattern, body }: SketchBranch) => ({ head: pattern, lines: inner(body) })),
        );
      case 'if':
        return chainedLines(
          sketch.bodies.map((body, index) => ({
            head: [
              ...(index > 0 ? ['else'] : []),
              ...sketch.conditions.slice(index, index + 1).map((test) => `if ${test}`),
            ].join(' '),
            lines: inner(body),
          })),
        );
      case 'for':
        return blockLines({ head: `for ${sketch.range}`, lines: inner(sketch.body) });
      case 'rec':
        return blockLines({ head: `rec ${sketch.name}`, lines: inner(sketch.body) });
      case 'continue':
        return `continue ${sketch.name};`;
      case 'call':
        return `${sketch.process}${sketch.indices.length > 0 ? `[${sketch.indices.join(', ')}]` : ''}(${endpoint});`;
      case 'end':
        return 'end;';
      default:
        throw new NoSketch();
    }
  });
}
