export { scoreHistory as default } from '@notchwatch/methodologies';
