import { drawMachine } from '@crashstop/diagrams';
import { MACHINE_REQUEST, type MachineParams, type MachineView } from '../protocol.js';
import type { Handler } from './handler.js';

export const machine: Handler = ({ connection, documents }) => {
  connection.onRequest(
    MACHINE_REQUEST,
    async ({ uri, protocol, role, focus }: MachineParams): Promise<MachineView | null> => {
      const model = documents.analysisOf(uri)?.protocols.find(({ name }) => name === protocol);
      const player = model?.protocol.roles.find(({ name }) => name === role);
      return model && player ? drawMachine(model.protocol, player, focus ?? player.start) : null;
    },
  );
  return {};
};
