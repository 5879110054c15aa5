// Every page works without this. It adds the view signal, the notice of new links, and a few comforts.
document.documentElement.classList.add('scripted')

// An image that fails to load is removed, which uncovers the initial behind it.
addEventListener('error', (event) => {
  if (event.target instanceof HTMLImageElement) event.target.remove()
}, true)

// Opening a link is a view signal. A click also closes every menu that it is outside of.
for (const type of ['click', 'auxclick']) {
  addEventListener(type, (event) => {
    const item = event.target.closest('a[data-item]')?.dataset.item
    if (item && event.button < 2) {
      navigator.sendBeacon('/viewed', new URLSearchParams({ item, proof: document.body.dataset.proof }))
    }
    for (const menu of document.querySelectorAll('.menu[open]')) menu.open = menu.contains(event.target)
  })
}

addEventListener('keydown', (event) => {
  const menu = document.querySelector('.menu[open]')
  if (event.key === 'Escape' && menu) {
    menu.open = false
    menu.querySelector('summary').focus()
  }
})

addEventListener('change', (event) => {
  if (event.target.matches('[data-live] select')) event.target.form.requestSubmit()
})

// An action reloads the page, and the reader should find themselves where they were.
addEventListener('submit', (event) => {
  if (event.target.matches('[action="/act"]')) sessionStorage.setItem('scroll', scrollY)
})

addEventListener('DOMContentLoaded', () => {
  if (sessionStorage.getItem('scroll')) scrollTo(0, Number(sessionStorage.getItem('scroll')))
  sessionStorage.removeItem('scroll')

  const notice = document.querySelector('[data-latest]')
  if (!notice) return
  const shown = new Set([...document.querySelectorAll('[data-link]')].map((story) => story.dataset.link))
  const check = async () => {
    const reply = document.hidden ? null : await fetch(notice.dataset.latest).catch(() => null)
    if (!reply?.ok) return
    const count = (await reply.json()).filter((link) => !shown.has(link)).length
    notice.firstElementChild.hidden = count === 0
    notice.firstElementChild.textContent = `${count} new ${count === 1 ? 'link' : 'links'}`
  }
  setInterval(check, 30_000)
  document.addEventListener('visibilitychange', check)
})
