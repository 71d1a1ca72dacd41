import { useEffect, type ReactNode } from 'react';
import type { ChoiceQuestion } from '../../host/shell';
import { host } from '../state/bridge';
import { useFiles } from '../state/files';
import { Button, Dialog, toastError } from '../ui';
import { connectFiles } from './connect';
import { FilePicker } from './FilePicker';
import { PackDialog } from './PackDialog';
import { StarterDialog } from './StarterDialog';
import './dialogs.css';

function answer(value: string | number | null): void {
  useFiles.setState({ question: undefined });
  host.request('answer', { value }).catch(toastError);
}

interface MessageProps extends ChoiceQuestion {
  onAnswer(button: number | null): void;
}

function Message({ message, detail, buttons, isRisky, onAnswer }: MessageProps): ReactNode {
  const footer = buttons.map((label, index) => (
    <Button
      key={label}
      variant={index === 0 ? 'primary' : 'normal'}
      autoFocus={index === (isRisky ? buttons.length - 1 : 0)}
      onClick={() => onAnswer(index)}
    >
      {label}
    </Button>
  ));
  return (
    <Dialog title={message} onClose={() => onAnswer(null)} footer={footer.reverse()}>
      <p className="file-message">{detail}</p>
    </Dialog>
  );
}

/** Always mounted: it also connects the page to its workspace. */
export function FileDialogs(): ReactNode {
  const { question, failure, packing, starterPath } = useFiles();
  useEffect(connectFiles, []);
  return (
    <>
      {starterPath && <StarterDialog key={starterPath} path={starterPath} />}
      {packing && <PackDialog entries={packing} />}
      {question?.kind === 'file' && <FilePicker question={question} onAnswer={answer} />}
      {question?.kind === 'choice' && <Message {...question} onAnswer={answer} />}
      {failure && (
        <Message
          message={failure.title}
          detail={failure.message}
          buttons={['OK']}
          onAnswer={() => useFiles.setState({ failure: undefined })}
        />
      )}
    </>
  );
}
