import { safeStorage } from 'electron';
import type { KeyStore } from '../host/editor/connection-store';

export const systemKeyStore: KeyStore = {
  // Without a keyring, Electron on Linux would "encrypt" with a key that everybody knows.
  isAvailable: () =>
    safeStorage.isEncryptionAvailable() &&
    (process.platform !== 'linux' || safeStorage.getSelectedStorageBackend() !== 'basic_text'),
  encrypt: (text) => safeStorage.encryptString(text),
  decrypt: (encrypted) => safeStorage.decryptString(encrypted),
};
