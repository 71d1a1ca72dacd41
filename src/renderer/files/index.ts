export { fileCommands } from './commands';
export { mayRun } from './documents';
export { FileDialogs } from './FileDialogs';
export { FileNotices } from './FileNotices';
export { choosePath, pathOfDroppedFile } from './paths';
export { saveBlob } from './share';
export { StartScreen } from './StartScreen';
export { onFilesChanged, useFiles } from './store';
