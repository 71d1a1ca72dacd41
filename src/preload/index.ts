import { contextBridge, ipcRenderer, webUtils } from 'electron';
import type { DesktopBridge } from '../host/wire';

const bridge: DesktopBridge = {
  send: (message) => ipcRenderer.send('message', message),
  listen: (listener) => void ipcRenderer.on('message', (_, message: string) => listener(message)),
  // Only a File that came from the user has a path, so the page cannot admit one of its own making.
  admit: (file) => ipcRenderer.invoke('admit', webUtils.getPathForFile(file)),
};

contextBridge.exposeInMainWorld('kindling', bridge);
