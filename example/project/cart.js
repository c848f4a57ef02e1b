export function total(items,   coupon) {
  var sum = 0
  for (let item of items) { sum += item.price*item.count }
  if (coupon == 'HALF') sum /= 2
  return { sum: sum, currency: '€' }
}
