// Every page works without this. It adds the view signal, the notice of new links, and a few comforts.
document.documentElement.classList.add('scripted')
document.documentElement.classList.toggle('can-share', 'share' in navigator)
document.documentElement.classList.toggle('can-copy', 'clipboard' in navigator)

const shownKeys = () => new Set([...document.querySelectorAll('[data-key]')].map((item) => item.dataset.key))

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
      event.target.closest('.story')?.classList.add('opened')
    }
    for (const menu of document.querySelectorAll('.menu[open]')) menu.open = menu.contains(event.target)
  })
}

addEventListener('click', async (event) => {
  const { copy, share, title } = event.target.dataset
  if (copy) {
    await navigator.clipboard.writeText(copy)
    event.target.textContent = 'Copied'
  } else if (share) {
    // Closing the share sheet rejects the promise.
    await navigator.share({ url: share, title }).catch(() => {})
  }
})

// "Show more" adds the next page to this one. If that fails, it is followed like any link.
addEventListener('click', async (event) => {
  const more = event.target.closest('a[data-appends]')
  if (!more || event.ctrlKey || event.metaKey || event.shiftKey) return
  event.preventDefault()
  if (more.ariaBusy) return
  more.ariaBusy = 'true'
  const reply = await fetch(more.href).catch(() => null)
  if (!reply?.ok) return location.assign(more.href)

  const next = new DOMParser().parseFromString(await reply.text(), 'text/html')
  const shown = shownKeys()
  const items = [...next.querySelector('[data-list]').children].filter((item) => !shown.has(item.dataset.key))
  document.querySelector('[data-list]').append(...items)
  more.parentElement.replaceWith(next.querySelector('.more') ?? '')
  items[0]?.querySelector('a')?.focus({ preventScroll: true })
})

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
  const form = event.target
  if (!form.matches('[action="/act"]') || form.matches('.answers')) return

  // A card that "Show more" added leads back to its own page, where it stands higher up.
  const card = form.closest('[data-key]')
  const top = card?.getBoundingClientRect().top
  const keys = [card?.dataset.key, card?.nextElementSibling?.dataset.key].filter(Boolean)
  sessionStorage.setItem('place', JSON.stringify({ y: scrollY, top, keys }))
})

addEventListener('DOMContentLoaded', () => {
  const place = document.querySelector('.answers') ? null : JSON.parse(sessionStorage.getItem('place'))
  if (place) {
    const card = place.keys.map((key) => document.querySelector(`[data-key="${CSS.escape(key)}"]`)).find(Boolean)
    scrollTo(0, card ? scrollY + card.getBoundingClientRect().top - place.top : place.y)
    sessionStorage.removeItem('place')
  }

  const notice = document.querySelector('[data-latest]')
  if (!notice) return
  const check = async () => {
    const reply = document.hidden ? null : await fetch(notice.dataset.latest).catch(() => null)
    if (!reply?.ok) return
    const shown = shownKeys()
    const count = (await reply.json()).filter((link) => !shown.has(link)).length
    notice.firstElementChild.hidden = count === 0
    notice.firstElementChild.textContent = `${count} new ${count === 1 ? 'link' : 'links'}`
  }
  setInterval(check, 30_000)
  document.addEventListener('visibilitychange', check)
})
