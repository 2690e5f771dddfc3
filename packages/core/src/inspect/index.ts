export { toDot } from './dot.js'
export type { Graph, GraphEdge, GraphNode, GraphProblem } from './graph.js'
export { graphOf } from './graph-of.js'
export { toMermaid } from './mermaid.js'
