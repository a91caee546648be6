export const euros = new Intl.NumberFormat('en', { style: 'currency', currency: 'EUR' });
