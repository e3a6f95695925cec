// The access token: asked for when the service wants one, and kept for the life of the tab.

const KEY = 'soar.token';
const dialog = document.querySelector('#token-dialog');
const input = document.querySelector('#token');
const change = document.querySelector('#token-change');
let asking = null;
let declined = false;

export const token = () => sessionStorage.getItem(KEY);

/** Resolves to whether a token was given. After a refusal, only the user's own actions ask again. */
export function askForToken(reason, byUser) {
  change.hidden = false;
  if (declined && !byUser) return Promise.resolve(false);
  asking ??= new Promise((resolve) => {
    document.querySelector('#token-reason').textContent = reason;
    dialog.returnValue = '';
    dialog.addEventListener('close', () => {
      declined = dialog.returnValue !== 'given';
      input.value = '';
      asking = null;
      resolve(!declined);
    }, { once: true });
    dialog.showModal();
  });
  return asking;
}

dialog.querySelector('form').addEventListener('submit', (event) => {
  event.preventDefault();
  sessionStorage.setItem(KEY, input.value.trim());
  dialog.close('given');
});
document.querySelector('#token-cancel').addEventListener('click', () => dialog.close());
change.addEventListener('click', () => askForToken('Enter the read token, or the write token to make changes.', true));
change.hidden = !token();
