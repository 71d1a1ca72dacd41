import { create } from 'zustand';
import { persist } from 'zustand/middleware';

export type Theme = 'system' | 'light' | 'dark';

interface Preferences {
  theme: Theme;
  autoRun: boolean;
  minimap: boolean;
}

export const usePreferences = create<Preferences>()(
  persist((): Preferences => ({ theme: 'system', autoRun: true, minimap: true }), {
    name: 'preferences',
  }),
);

export function followTheme(): void {
  const apply = ({ theme }: Preferences): void => {
    document.documentElement.dataset.theme = theme;
  };
  apply(usePreferences.getState());
  usePreferences.subscribe(apply);
}
