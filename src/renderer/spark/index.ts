export { sparkCommands } from './commands';
export { EngineSwitch } from './EngineSwitch';
export { SparkDialogs } from './SparkDialogs';
