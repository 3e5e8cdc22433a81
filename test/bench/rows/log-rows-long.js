import { rowsOfNewest } from '../log-rows.js';

export default rowsOfNewest(80000);
