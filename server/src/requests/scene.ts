import { SCENE_REQUEST, type SceneParams } from '../protocol.js';
import { sceneOf } from '../view/scenes.js';
import type { Handler } from './handler.js';

export const scene: Handler = (context) => {
  context.connection.onRequest(SCENE_REQUEST, (params: SceneParams) => sceneOf(context, params));
  return {};
};
