import type { LucideIcon } from 'lucide-react';
import type { ComponentProps, ReactNode } from 'react';
import { classes } from './classes';
import './button.css';

interface ButtonProps extends ComponentProps<'button'> {
  variant?: 'primary' | 'normal' | 'quiet' | 'danger';
  size?: 'normal' | 'small';
  icon?: LucideIcon;
}

export function Button(props: ButtonProps): ReactNode {
  const { variant = 'normal', size = 'normal', icon: Icon, className, children, ...rest } = props;
  return (
    <button
      type="button"
      className={classes('button', `button-${variant}`, `button-size-${size}`, className)}
      {...rest}
    >
      {Icon && <Icon size={size === 'small' ? 13 : 15} aria-hidden />}
      {children}
    </button>
  );
}

interface IconButtonProps extends Omit<ButtonProps, 'children'> {
  icon: LucideIcon;
  /** Its accessible name and its tooltip. */
  label: string;
}

export function IconButton({ label, className, ...rest }: IconButtonProps): ReactNode {
  return (
    <Button
      variant="quiet"
      aria-label={label}
      title={label}
      className={classes('button-icon', className)}
      {...rest}
    />
  );
}
