// Builds the extension, and packs it as one self-contained file.
import './ensure-installed.mjs';
import { packageExtension } from './vscode/extension.mjs';

packageExtension();
