export { fileCommands } from './commands';
export { FileDialogs } from './FileDialogs';
export { FileNotices } from './FileNotices';
export { StartScreen } from './StartScreen';
